#pragma once

#include <phonon_gsis/analysis/fields.h>

#include <filesystem>

namespace PhononGSIS
{
  /** Write the fields for ParaView, at their full degree and in double
   * precision. Under MPI, all ranks call this, and NAME.vtu becomes NAME.pvtu
   * with a piece for each subdomain. */
  void
  write_vtu(const Fields &fields, const std::filesystem::path &file);
} // namespace PhononGSIS
