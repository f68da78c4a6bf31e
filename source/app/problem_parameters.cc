#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/kinetic/heat_source.h>
#include <phonon_gsis/material/crystal.h>

#include "app/problem_parameters.h"
#include "discretization/azimuths.h"
#include "input/formula.h"
#include "input/quantity.h"
#include "materials/scales.h"
#include "meshes/mesh_file.h"
#include "solvers/plan.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {

    void
    declare_solver(Parameters &prm)
    {
      prm.declare("Solver/Scheme",
                  "gsis-gmres",
                  Pattern::choice({"gsis-gmres", "gsis", "cis"}),
                  "GMRES on corrected sweeps, corrected sweeps alone, or plain "
                  "source iteration. All reach the same solution.");
      prm.declare(
        "Solver/Closure",
        "combined",
        Pattern::choice({"combined", "normal"}),
        "Of the synthetic equations. The published one, normal, can diverge.");
      prm.declare("Solver/Trace solver",
                  "auto",
                  Pattern::choice({"auto", "direct", "amg", "trilinos"}),
                  "For the synthetic system: our factorization, algebraic "
                  "multigrid, or a factorization "
                  "through Amesos. auto takes the first if it fits the memory, "
                  "and else the second.");
      prm.declare("Solver/Sweep",
                  "fast",
                  Pattern::choice({"fast", "meshworker"}),
                  "The vector kernel, or the same sweep in deal.II's "
                  "mesh_loop, which is far slower but easy to change.");
      prm.declare("Solver/Direction groups",
                  "0",
                  Pattern::integer(0, 100000),
                  "Under MPI, the ranks form this many groups, each with the "
                  "whole mesh and a share of the directions. 0 takes as few as "
                  "the mesh's size allows.");
      prm.declare(
        "Solver/Tolerance",
        "1e-7",
        Pattern::number(1e-30, 0.5),
        "For gsis-gmres, of the relative preconditioned residual. Otherwise, "
        "of a sweep's relative change in temperature and heat flux. A step in "
        "time takes at most a thousandth of Time/Tolerance.");
      prm.declare("Solver/Maximum sweeps",
                  "200000",
                  Pattern::integer(1, 100000000),
                  "The run fails if it needs more; a transient run, if one "
                  "solve of a step does.");
    }

    SolverSettings
    read_solver(const Parameters &prm)
    {
      const std::string scheme = prm.text("Solver/Scheme");
      SolverSettings    settings;
      settings.scheme           = scheme == "cis"  ? Scheme::cis :
                                  scheme == "gsis" ? Scheme::gsis :
                                                     Scheme::gsis_gmres;
      settings.closure          = read_closure(prm);
      settings.tolerance        = prm.number("Solver/Tolerance");
      settings.maximum_sweeps   = prm.integer("Solver/Maximum sweeps");
      const std::string method  = prm.text("Solver/Trace solver");
      settings.trace_solver     = method == "amg"    ? TraceSolver::multigrid :
                                  method == "direct" ? TraceSolver::direct :
                                  method == "trilinos" ? TraceSolver::trilinos :
                                                         TraceSolver::automatic;
      settings.sweep            = prm.text("Solver/Sweep") == "fast" ?
                                    SweepMethod::fast :
                                    SweepMethod::meshworker;
      settings.direction_groups = prm.integer("Solver/Direction groups");

      if (settings.scheme == Scheme::cis)
        prm.disregard("Solver/Closure",
                      "Solver/Scheme is cis, which has no synthetic system");
      if (settings.scheme == Scheme::cis &&
          !prm.flag("Output/Fourier comparison"))
        prm.disregard("Solver/Trace solver",
                      "Solver/Scheme is cis, which has no synthetic system");
      return settings;
    }

    Pattern
    axes_pattern()
    {
      return {"two vectors, as in (1, 0, 0), (0, 0, 1)",
              [](const std::string &value) {
                parse_vectors(value, 2);
                return value;
              }};
    }

    /** Gray materials and tables are as anisotropic as their data. */
    void
    orient(const Parameters &prm, Material &material)
    {
      if (!material.crystal)
        {
          if (prm.text("Material/Anisotropy") == "full")
            prm.disregard("Material/Anisotropy",
                          "the material's data has no directions");
          prm.disregard(
            "Material/Axes",
            "the material is isotropic, or Material/Anisotropy is averaged");
          return;
        }
      if (prm.text("Material/Anisotropy") != "full")
        prm.disregard(
          "Material/Anisotropy",
          "a material that is given by vectors keeps its directions");
      if (const std::string text = prm.text("Material/Axes"); !text.empty())
        {
          const std::vector<Vector3> axes = parse_vectors(text, 2);
          material                        = turned(material, axes[0], axes[1]);
        }
    }

    Problem::Signal
    read_signal(const Parameters &prm)
    {
      const std::string entry = "Output/Signal";
      if (split_list(prm.text(entry)).size() > 1)
        throw InputError(entry,
                         "there can be one signal only. Write decimals with a "
                         "point, not a comma.");

      Problem::Signal signal;
      for_each_item(
        prm, entry, [&](const std::string &place, const std::string &weight) {
          signal.place = place;
          if (!weight.empty())
            signal.weight = Formula(
              weight, "", prm.number("Material/Reference temperature"), entry);
        });
      return signal;
    }
  } // namespace

  void
  declare_material(Parameters &prm)
  {
    prm.declare("Material/Model",
                "graphene",
                Pattern::choice(material_models().names()),
                "Where the phonon modes come from.");
    prm.declare("Material/Reference temperature",
                "300",
                Pattern::quantity("K"),
                "T0, about which the equation is linearized.");
    prm.declare("Material/File",
                "",
                Pattern::input_path(),
                "The table, phono3py's kappa-*.hdf5, the folder of a ShengBTE "
                "run, or ALAMODE's lifetimes.");
    prm.declare("Material/Bands",
                "16",
                Pattern::integer(1, 10000),
                "First-principles modes are merged into this many.");
    prm.declare(
      "Material/Merging",
      "auto",
      Pattern::choice({"auto", "free path", "frequency"}),
      "First-principles modes are merged by free path alone; or within 24 "
      "ranges of frequency, into three times the Bands. auto takes the second "
      "if there are regions, interfaces or Rough walls.");
    prm.declare("Material/Anisotropy",
                "averaged",
                Pattern::choice({"averaged", "full"}),
                "For phono3py and ShengBTE: average over directions, or keep "
                "those of each mode's velocity and wave vector.");
    prm.declare("Material/Axes",
                "",
                axes_pattern().or_empty(),
                "The directions of a crystal, in its data's Cartesian frame, "
                "that lie along the mesh's x and y. Empty means the data's own "
                "x and y, or what a table says.");
    prm.declare(
      "Material/Isotope scattering",
      "true",
      Pattern::flag(),
      "For phono3py and ShengBTE: false leaves the isotopes' rate out.");
    prm.declare("Material/Grain size",
                "",
                Pattern::length().or_empty(),
                "For first-principles data: adds the speed over this length to "
                "each resistive rate.");
    prm.declare("Material/Dimension",
                "",
                Pattern::integer(2, 3).or_empty(),
                "2 for a sheet. Empty means 3, or what a table says. Graphene "
                "is always 2.");
    prm.declare("Material/Thickness",
                "",
                Pattern::length().or_empty(),
                "Of a sheet. Conductivities and heat capacities refer to it. "
                "Empty means 0.335 nm, or what a table says.");
    material_models().declare_parameters(prm);
  }

  Material
  read_material(const Parameters &prm, Log &log)
  {
    Material material{{}, prm.number("Material/Reference temperature")};
    if (!prm.text("Material/Dimension").empty())
      material.dimension = prm.integer("Material/Dimension");
    if (!prm.text("Material/Thickness").empty())
      material.thickness = prm.length("Material/Thickness");
    if (prm.is_set("Material/File") && !prm.is_set("Material/Model") &&
        !prm.text("Material/File").empty())
      throw InputError("Material/File",
                       "a file is named, but no Model. Set Model to table, "
                       "phono3py, shengbte or alamode.");
    material_models()[prm.text("Material/Model")](prm, material, log);
    orient(prm, material);
    material.check();

    if (material.dimension == 3)
      prm.disregard("Material/Thickness",
                    "the material is 3D, and only a sheet has one. A film's "
                    "thickness belongs to the mesh");
    if (const std::string given = prm.text("Material/Dimension");
        !given.empty() && given != std::to_string(material.dimension))
      prm.disregard(
        "Material/Dimension",
        concat("this Material/Model is always ", material.dimension, 'D'));
    return material;
  }

  Closure
  read_closure(const Parameters &prm)
  {
    return prm.text("Solver/Closure") == "normal" ? Closure::normal :
                                                    Closure::combined;
  }

  void
  declare_problem(Parameters &prm)
  {
    declare_material(prm);
    declare_mesh(prm);
    declare_boundaries(prm);
    declare_regions(prm);
    prm.declare("Source/Model",
                "formula",
                Pattern::choice(heat_source_models().names()),
                "Where the heat generation comes from.");
    heat_source_models().declare_parameters(prm);
    prm.declare("Source/Power",
                "",
                Pattern::quantity("W or W/m").or_empty(),
                "Scales the heat generation to this total, in the unit of the "
                "heat flows: W, or W/m for a 3D material on a 2D mesh.");
    prm.declare("Source/Substrate conductance",
                "0",
                Pattern::quantity("W/(m^2 K)", 0, 1e15),
                "From a sheet to its support, which is at T0.");
    declare_discretization(prm);
    declare_solver(prm);
    prm.declare("Output/Signal",
                "sample",
                Pattern::text(),
                "What a probe beam sees, as \"place\" or \"place: formula\" "
                "with a weight w: the integral of w (T - T0) over that of |w|. "
                "The place is sample, a region or a wall.");
    prm.declare("Output/Fourier comparison",
                "false",
                Pattern::flag(),
                "Also solve Fourier's law with the bulk conductivity, on the "
                "same mesh, and write it alongside.");
    prm.declare(
      "Output/Flux by branch",
      "false",
      Pattern::flag(),
      "Add a field heat_flux_BRANCH for each of the material's branches.");
  }

  Problem
  read_problem(const Parameters &prm, const Resources &resources, Log &log)
  {
    Problem problem;
    problem.regions    = read_regions(prm, log);
    problem.interfaces = read_interfaces(prm);
    if (problem.regions.empty())
      problem.material = read_material(prm, log);
    problem.boundaries = read_boundaries(prm);
    problem.solver     = read_solver(prm);
    read_discretization(prm, problem);
    problem.fourier_comparison = prm.flag("Output/Fourier comparison");
    problem.flux_by_branch     = prm.flag("Output/Flux by branch");
    problem.heat_generation =
      heat_source_models()[prm.text("Source/Model")](prm);

    problem.signal                = read_signal(prm);
    problem.substrate_conductance = prm.number("Source/Substrate conductance");

    std::function<Mesh()> make;
    if (prm.text("Mesh/Geometry") == "file")
      make = [&, file = read_mesh_file(prm)] {
        return read_mesh(file, log, resources.cache);
      };
    else
      {
        const Box box = read_box(prm);
        // A box that is far too large is refused before it is made.
        [[maybe_unused]] const SolverPlan plan(
          problem, ProblemSize(problem, box), resources.ranks);
        make = [box] { return make_mesh(box); };
      }
    problem.mesh = make_on_first_rank(
      resources.ranks, [&] { return with_named_boundaries(make(), prm, log); });

    read_own_material(prm, resources.ranks, problem, log);
    if (problem.angles.quadrature == AngleSettings::Quadrature::fitted)
      problem.angles = fitted_to(problem, problem.angles, resources.ranks);
    problem.raise_modes = mode_raiser(prm, resources.ranks);
    if (problem.material.dimension == 2)
      prm.disregard("Discretization/Polar levels",
                    "the material is a sheet, whose phonons stay in its plane");

    if (!prm.text("Source/Power").empty())
      {
        const std::string unit =
          heat_flow_unit(problem.material, problem.mesh.dimension);
        problem.power = to_quantity(prm.text("Source/Power"), unit);
        if (!problem.power)
          throw InputError(
            "Source/Power",
            "the heat flows of this problem are in " + unit +
              ". Give the power in a unit of that kind. A 3D material on a 2D "
              "mesh is infinite along z, and its flows are per length.");
      }
    return problem;
  }
} // namespace PhononGSIS::detail
