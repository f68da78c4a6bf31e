#pragma once

#include "benchmark.h"

// The cases on which the benchmark meets GiftBTE, in both codes' terms.
namespace PhononGSIS::Benchmark
{
  struct PeerCase
  {
    std::filesystem::path mesh;
    double                scale;

    /** Directions: this many polar and this many azimuthal in each octant. */
    unsigned int per_octant;

    /** GiftBTE's scheme and boundaries, and our boundaries. */
    std::string scheme, boundary_table;
    Settings    boundaries;
  };

  /** A 100 nm film between mirrors, on 800 triangles. Its mesh goes to @p
   * folder. */
  PeerCase
  square_film(const std::filesystem::path &folder);

  /**
   * The same on one row of triangles with periodic sides, which is the fastest
   * form for both codes. Three directions by three are the fewest that come
   * within 0.3%. The peer takes its plain iteration, because its synthetic one
   * is 6% too high on the square film.
   */
  PeerCase
  strip_of_film(const std::filesystem::path &folder, unsigned int cells);

  /** The peer's nanoporous cell, on a mesh whose curves are numbered like its
   * own. */
  PeerCase
  porous_cell(const std::filesystem::path &mesh);

  /** Such a mesh with this many edges around each pore, whose area it keeps. */
  std::filesystem::path
  mesh_pores(const std::filesystem::path &folder, unsigned int edges);
} // namespace PhononGSIS::Benchmark
