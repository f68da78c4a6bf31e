// The readers, on small files made here whose results are closed forms.

#include "input/namelist.h"
#include "materials/bands.h"
#include "materials/bose_einstein.h"
#include "materials/coefficients.h"
#include "program_fixture.h"
#include "support/text.h"

#include <hdf5.h>

namespace PhononGSIS::Testing
{
  using namespace detail;

  namespace
  {
    struct DataSet
    {
      std::vector<hsize_t> shape;
      std::vector<double>  values;
    };

    class FirstPrinciples : public ProgramTest
    {
    protected:
      /**
       * One branch in a cell of 100 cubic angstroms: the zone's centre, and
       * three images with 1e-4 eV/K at 300 K, 5000 m/s and a line of half width
       * 0.01 THz.
       */
      std::map<std::string, DataSet> sets = {
        {"temperature", {{2}, {200, 300}}},
        {"frequency", {{2, 1}, {0, 5}}},
        {"weight", {{2}, {1, 3}}},
        {"gv_by_gv",
         {{2, 1, 6}, {0, 0, 0, 0, 0, 0, 2500, 2500, 2500, 0, 0, 0}}},
        {"heat_capacity", {{2, 2, 1}, {0, 5e-5, 0, 1e-4}}},
        {"gamma", {{2, 2, 1}, {0, 0.005, 0, 0.01}}},
        {"kappa_unit_conversion", {{}, {1.602176634e3 / (2 * pi * 100)}}}};
      const double capacity = 0.75 * 1e-4 * 1.602176634e-19 / 100e-30,
                   rate     = 4 * pi * 1e10;

      int
      run_phono3py(std::vector<std::string> settings = {})
      {
        const hid_t file = H5Fcreate((directory.path / "kappa.hdf5").c_str(),
                                     H5F_ACC_TRUNC,
                                     H5P_DEFAULT,
                                     H5P_DEFAULT);
        for (const auto &[name, set] : sets)
          {
            const hid_t space =
              H5Screate_simple(set.shape.size(), set.shape.data(), nullptr);
            const hid_t data = H5Dcreate2(file,
                                          name.c_str(),
                                          H5T_NATIVE_DOUBLE,
                                          space,
                                          H5P_DEFAULT,
                                          H5P_DEFAULT,
                                          H5P_DEFAULT);
            H5Dwrite(data,
                     H5T_NATIVE_DOUBLE,
                     H5S_ALL,
                     H5S_ALL,
                     H5P_DEFAULT,
                     set.values.data());
            H5Dclose(data);
            H5Sclose(space);
          }
        H5Fclose(file);
        settings.insert(
          settings.begin(),
          {"Material/Model=phono3py", "Material/File=kappa.hdf5"});
        return run("set Task = bulk", settings);
      }

      /**
       * Two branches at the centre and at three images, in a cell of 0.5 x 0.5
       * x 2 nm.
       */
      void
      write_shengbte(const std::string &subfolder) const
      {
        write("run/CONTROL",
              "&allocations\n ngrid(:) = 2 2 1\n&end\n&crystal lfactor=0.5,\n "
              "lattvec(:,1)=1 0 0,\n LATTVEC(:, 2) = 0, 1, 0\n lattvec(:,3)=0 "
              "0 4.0d0 ! vacuum\n&end\n&parameters T=300 /\n");
        write("run/BTE.omega", "0.0 40.0\n10.0 30.0\n");
        write("run/BTE.qpoints", "1 1 1 0 0 0\n2 2 3 0.5 0 0\n");
        write("run/BTE.v", "0 0 0\n3 4 0\n0.1-100 0 0\n0 2 0\n");
        write("run/" + subfolder + "BTE.w", "0 0\n10 0.01\n40 0.5\n30 0.1\n");
      }

      int
      run_shengbte(std::vector<std::string> settings = {})
      {
        settings.insert(settings.begin(),
                        {"Material/Model=shengbte", "Material/File=run"});
        return run("set Task = bulk", settings);
      }

      static double
      shengbte_kappa(const double omega,
                     const double velocity,
                     const double rate)
      {
        return 0.75 * state_heat_capacity(omega, 300) / 0.5e-27 * velocity *
               velocity / rate / 3;
      }
    };
  } // namespace

  TEST_F(FirstPrinciples, Phono3pyUnitsAndRates)
  {
    ASSERT_EQ(run_phono3py(), 0) << errors;
    EXPECT_TRUE(
      is_close(summary("kappa_bulk"), capacity * 25e6 / rate / 3, 1e-12));
    EXPECT_TRUE(mentions(out, {"dropped 1 unusable"}));
    EXPECT_EQ(out.find("Warning"), std::string::npos);

    sets["gamma_isotope"] = {{2, 1}, {0, 0.01}};
    sets["boundary_mfp"]  = {{}, {0.1}};
    ASSERT_EQ(run_phono3py(), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_bulk"),
                         capacity * 25e6 / (2 * rate + 5000 / 1e-7) / 3,
                         1e-12));
  }

  // For one mode at the angle phi to its wave vector, the drift adds
  // cos^2 phi r_N / r_R times the conductivity of the free flights.
  TEST_F(FirstPrinciples, Phono3pyDriftHasTheAngleInTheFirstZone)
  {
    sets["gamma_N"]        = {{2, 2, 1}, {0, 0.004, 0, 0.008}};
    sets["gamma_U"]        = {{2, 2, 1}, {0, 0.001, 0, 0.002}};
    sets["group_velocity"] = {{2, 1, 3}, {0, 0, 0, 30, 40, 0}};
    sets["qpoint"]         = {{2, 3}, {0, 0, 0, 0.25, 0, 0}};
    const double kappa     = capacity * 25e6 / rate / 3;

    ASSERT_EQ(run_phono3py(), 0) << errors;
    EXPECT_TRUE(mentions(out, {"Warning", "Cell file", "lower bound"}));
    EXPECT_TRUE(is_close(summary("kappa_bulk"), kappa, 1e-12));

    // The cell is 5 x 5 x 4 angstroms, in a basis that is far from reduced.
    // Then k is (p1, p2 - 3 p1) / 5, up to whole fifths.
    write("phono3py.yaml",
          "phono3py:\n  version: 3\n\nprimitive_cell:\n  lattice:\n  - [5, 0, "
          "0] # a\n"
          "  - [15, 5, 0]\n  - [0, 0, 4]\n\nunit_cell:\n  lattice: []\n");
    for (const auto &[p1, p2, cosine] : {std::tuple{0.25, 0.75, 0.6},
                                         {0.75, 0.25, -0.6},
                                         {0., 0.25, 0.8},
                                         {0.5, 0.5, 0.},
                                         {0.5, 0.75, 0.8 / std::sqrt(5.)}})
      {
        sets["qpoint"].values = {0, 0, 0, p1, p2, 0};
        ASSERT_EQ(run_phono3py(), 0) << errors;
        EXPECT_EQ(out.find("Warning"), std::string::npos) << out;
        EXPECT_TRUE(is_close(summary("kappa_smrt"), kappa, 1e-12));
        EXPECT_NEAR(summary("kappa_collective"),
                    4 * cosine * cosine * kappa,
                    1e-9 * kappa)
          << p1 << ' ' << p2;
        EXPECT_GE(cosine * std::stod(table("modes.csv").at(0).at("slowness")),
                  0);

        write("modes.csv", contents(output / "modes.csv"));
        ASSERT_EQ(run("set Task = bulk",
                      {"Material/Model=table", "Material/File=modes.csv"}),
                  0)
          << errors;
        EXPECT_TRUE(is_close(
          summary("kappa_bulk"), (1 + 4 * cosine * cosine) * kappa, 1e-9));
      }

    write("other.yaml",
          "primitive_cell:\n  lattice: [[5, 0, 0], [0, 5, 0], [0, 0, 5]]\n");
    EXPECT_TRUE(is_refused(run_phono3py({"Material/Cell file=other.yaml"}),
                           {"Cell file", "another volume"}));
    write("other.yaml", "primitive_cell:\n  lattice: [[5, 0, 0], [0, 5\n");
    EXPECT_TRUE(is_refused(run_phono3py({"Material/Cell file=other.yaml"}),
                           {"Cell file", "no lattice"}));
  }

  TEST_F(FirstPrinciples, FallingBranchesSolveToCallawaysConductivity)
  {
    Material material;
    material.modes     = {{1e6, 1000, 1e-3, 1e9, 1e10},
                          {2e6, 500, -4e-3, 2e9, 5e9}};
    const double b     = (1e6 * 10 / 11 - 4e6 * 5 / 7) / 3,
                 gamma = (1e9 * 10 / 11 + 64e9 * 5 / 7) / 3;
    Problem problem    = small_problem(material, cube(2, 1e-5, 2, tensor), 1);
    problem.boundaries.periodic = {{"left", "right", 1}, {"bottom", "top"}};
    EXPECT_TRUE(is_close(solve(problem).kappa_effective.value(),
                         (1e12 / 11e9 + 5e11 / 7e9) / 3 + b * b / gamma,
                         1e-8));
  }

  TEST_F(FirstPrinciples, Phono3pyElectronScatteringByWidth)
  {
    const double kappa = capacity * 25e6 / rate / 3;
    sets["gamma_elph"] = {{2, 2, 2, 1}, {0, 1, 0, 0.03, 0, 1, 0, 0.01}};
    EXPECT_TRUE(is_refused(run_phono3py(), {"gamma_elph", "--sigma"}));
    sets["kappa"] = {
      {2, 6}, {0, 0, 0, 0, 0, 0, kappa / 2, kappa / 2, kappa / 2, 0, 0, 0}};
    ASSERT_EQ(run_phono3py(), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_bulk"), kappa / 2, 1e-12));
  }

  TEST_F(FirstPrinciples, Phono3pySheetNeedsItsCell)
  {
    sets["gv_by_gv"].values = {0, 0, 0, 0, 0, 0, 3750, 3750, 0, 0, 0, 0};
    ASSERT_EQ(run_phono3py(), 0);
    EXPECT_TRUE(mentions(out, {"is of a sheet", "Dimension = 2"}));
    EXPECT_TRUE(is_refused(run_phono3py({"Material/Dimension=2"}),
                           {"Cell height", "vacuum"}));
    ASSERT_EQ(run_phono3py({"Material/Dimension=2",
                            "Material/Cell height=2 nm",
                            "Material/Thickness=0.5 nm"}),
              0);
    EXPECT_TRUE(
      is_close(summary("kappa_bulk"), 4 * capacity * 25e6 / rate / 2, 1e-12));
    EXPECT_EQ(out.find("Warning"), std::string::npos);
  }

  TEST_F(FirstPrinciples, Phono3pySheetTakesItsHeightFromTheLattice)
  {
    sets["gv_by_gv"].values = {0, 0, 0, 0, 0, 0, 0, 3750, 3750, 0, 0, 0};
    write("phono3py_disp.yaml",
          "primitive_cell:\n  lattice: [[25, 0, 0], [0, 2, 0], [0, 1, 2]]\n");
    ASSERT_EQ(
      run_phono3py({"Material/Dimension=2", "Material/Thickness=0.5 nm"}), 0)
      << errors;
    EXPECT_TRUE(
      is_close(summary("kappa_bulk"), 5 * capacity * 25e6 / rate / 2, 1e-12));
  }

  TEST_F(FirstPrinciples, Phono3pyFaults)
  {
    EXPECT_TRUE(is_refused(run_phono3py({"Material/Reference temperature=250"}),
                           {"Reference temperature", "200, 300 K"}));
    EXPECT_TRUE(is_refused(run_phono3py({"Material/File=case.prm"}),
                           {"not an HDF5 file"}));
    sets["gamma"].shape = {2, 2};
    EXPECT_TRUE(
      is_refused(run_phono3py(), {"\"gamma\"", "(2, 2) instead of (2, 2, 1)"}));
    sets.erase("gamma");
    EXPECT_TRUE(is_refused(run_phono3py(), {"\"gamma\" is missing"}));
  }

  TEST_F(FirstPrinciples, ShengbteInBothLayouts)
  {
    const double kappa = shengbte_kappa(10e12, 5000, 0.01e12) +
                         shengbte_kappa(30e12, 2000, 0.1e12);
    for (const std::string subfolder : {"", "T300K/"})
      {
        remove_all(directory.path / "run");
        write_shengbte(subfolder);
        ASSERT_EQ(run_shengbte(), 0) << errors;
        EXPECT_TRUE(is_close(summary("kappa_bulk"), kappa, 1e-12));
        EXPECT_TRUE(
          is_refused(run_shengbte({"Material/Reference temperature=400"}),
                     {"nothing for 400 K", "300 K"}));
      }

    remove(directory.path / "run/BTE.qpoints");
    write("run/BTE.qpoints_full",
          "1 1 0 0 0\n2 2 0.5 0 0\n3 2 0 0.5 0\n4 2 0.5 0.5 0\n");
    write("run/BTE.KappaTensorVsT_RTA", "300.0 110 0 0 0 100 0 0 0 0\n");
    ASSERT_EQ(
      run_shengbte({"Material/Dimension=2", "Material/Thickness=0.5 nm"}), 0)
      << errors;
    EXPECT_TRUE(is_close(summary("kappa_bulk"), kappa * 4 * 3 / 2, 1e-12));
    EXPECT_TRUE(mentions(out, {"anisotropic"}));
  }

  TEST_F(FirstPrinciples, ShengbteUnusableRowsAndFaults)
  {
    write_shengbte("T300K/");
    ASSERT_EQ(run_shengbte(), 0);
    const double all_capacity = summary("heat_capacity");
    write("run/T300K/BTE.w_final", "0 NaN\n10 0.02\n40 ******\n30 -0.1\n");
    ASSERT_EQ(run_shengbte(), 0) << errors;
    EXPECT_TRUE(mentions(out, {"BTE.w_final", "dropped 3 unusable"}));
    EXPECT_TRUE(is_close(
      summary("kappa_bulk"), shengbte_kappa(10e12, 5000, 0.02e12), 1e-12));
    EXPECT_TRUE(is_close(summary("heat_capacity"), all_capacity, 1e-12));

    write("run/T300K/BTE.w_final", "0 NaN\n10 0.02\n40 0.5\n");
    EXPECT_TRUE(
      is_refused(run_shengbte(), {"BTE.w_final", "Take all files from one"}));
    remove(directory.path / "run/BTE.v");
    EXPECT_TRUE(
      is_refused(run_shengbte({"Material/Rates=rta"}), {"BTE.v", "missing"}));
  }

  TEST_F(FirstPrinciples, ShengbteWithItsHarmonicFilesAside)
  {
    write_shengbte("T300K/");
    ASSERT_EQ(run_shengbte(), 0);
    const double kappa = summary("kappa_bulk");
    EXPECT_EQ(out.find("Umklapp"), std::string::npos);

    const std::filesystem::path run = directory.path / "run";
    create_directory(run / "harmonic");
    for (const char *const name :
         {"CONTROL", "BTE.omega", "BTE.qpoints", "BTE.v"})
      rename(run / name, run / "harmonic" / name);
    write("run/T300K/BTE.w_3ph_Normal", "0 0\n");
    ASSERT_EQ(run_shengbte(), 0) << errors;
    EXPECT_EQ(summary("kappa_bulk"), kappa);
    EXPECT_TRUE(mentions(out, {"BTE.w_3ph_Normal", "not used"}));

    write("run/finer/BTE.omega", "0 0\n");
    EXPECT_TRUE(is_refused(run_shengbte(), {"finer, harmonic", "BTE.omega"}));
  }

  TEST_F(FirstPrinciples, StudyDoesNotResumeOnAChangedFolder)
  {
    write_shengbte("T300K/");
    const std::vector<std::string> study = {"Study/Vary=Material/Bands: 1, 2",
                                            "--resume"};
    ASSERT_EQ(run_shengbte(study), 0) << errors;
    const std::string results = contents(output / "study.csv");
    ASSERT_EQ(run_shengbte(study), 0) << errors;
    EXPECT_TRUE(mentions(out, {"Resuming after 2"}));
    EXPECT_EQ(contents(output / "study.csv"), results);

    write("run/T300K/BTE.w", "0 0\n10 0.02\n40 0.5\n30 0.1\n");
    EXPECT_TRUE(
      is_refused(run_shengbte(study), {"have changed", "without --resume"}));
    EXPECT_EQ(contents(output / "study.csv"), results);
  }

  TEST(Namelists, FollowFortransRules)
  {
    const std::vector<double> matrix = {1, 0, 0, 0.5, 0.5, 0, 0, 0, 4};
    for (const std::string form :
         {"a = 1 0 0 2*0.5 3*0 4 /",
          "A(1:3,1)=1,2*0.0, a( : , 2) = .5 5d-1 0 a (:,3)=0 0 4, &END",
          "a(1,:) = 1 .5 0, a(2,:) = 0 .5 0, a(3,:) = 0 0 4 $end",
          "a = 9*7 name='a=1 / ! x' a(:,:) = 1 0 0 .5 .5 0 0 0 4 ! a = 3",
          "a = 1 7*0 4, a(1,2) = .5 .5 / a = 8",
          "a = 1 0 0 .5 7 0 0 0 4, a = ,,, 1* .5 /",
          "a = 9*0 a(1:3:2,3) = 0 4 a(2:1:-1,1) = 0 1 a(:2,2) = 2*.5 /"})
      EXPECT_EQ(Namelists({"a = 5, before any group", "&crystal", form})
                  .array("a", 3, 3),
                matrix)
        << form;
    EXPECT_EQ(Namelists({"&c f=1", "f=2 /"}).scalar("f"), 2);
    EXPECT_FALSE(Namelists({"&c a(:,1)=1 0 0 /"}).array("a", 3, 3));
  }

  // Three branches at the centre and at seven images, in a cell of 0.04 nm^3.
  TEST_F(FirstPrinciples, AlamodeLifetimes)
  {
    const double omega = 2 * pi * 100 * 2.99792458e10;
    const auto table = [&](const bool is_classical, const unsigned int n_rows) {
      std::string text = "# Phonon lifetime at temperature 300 K.\n# kpoint "
                         "range 1 2\n# mode   range 1 3\n";
      for (unsigned int row = 0; row < n_rows; ++row)
        {
          const double      n = row < 3 ? 0 : row - 2;
          const double      c = is_classical ?
                                  boltzmann :
                                  state_heat_capacity(std::max(n, 1.) * omega, 300);
          const std::string k =
            exact(c * 4e6 * 1e-11 / 3 / (8 * 4e-29) * (n > 0 ? 1 : 0));
          text += concat(row / 3 + 1,
                         ' ',
                         row % 3 + 1,
                         ' ',
                         100 * n,
                         n > 0 ? " 10 2000 20 7 " : " 0 0 0 1 ",
                         k,
                         " 0 0 0 ",
                         k,
                         " 0 0 0 ",
                         k,
                         '\n');
        }
      write("tau.dat", text);
    };
    const auto run_alamode = [&](const std::string &temperature = "300") {
      return run("set Task = bulk",
                 {"Material/Model=alamode",
                  "Material/File=tau.dat",
                  "Material/Reference temperature=" + temperature});
    };

    double quantum = 0;
    for (const double n : {1, 2, 3})
      quantum += state_heat_capacity(n * omega, 300);
    for (const bool is_classical : {false, true})
      {
        table(is_classical, 6);
        ASSERT_EQ(run_alamode(), 0) << errors;
        const double c =
          (is_classical ? 3 * boltzmann : quantum) * 7 / (8 * 4e-29);
        EXPECT_TRUE(is_close(summary("heat_capacity"), c, 1e-12));
        EXPECT_TRUE(
          is_close(summary("kappa_bulk"), c * 4e6 * 1e-11 / 3, 1e-12));
        EXPECT_EQ(out.find("Warning"), std::string::npos) << out;
      }
    EXPECT_TRUE(is_refused(run_alamode("200"), {"nothing for 200 K"}));
    table(false, 5);
    EXPECT_TRUE(is_refused(run_alamode(), {"tau.dat", "truncated"}));
  }

  TEST_F(FirstPrinciples, BandsKeepTheSumsThatMatter)
  {
    Material fine = graphene(100);
    for (std::size_t m = 0; m < fine.modes.size(); m += 3)
      fine.modes[m].slowness *= -1;
    for (const unsigned int n_bands : {1, 5, 16})
      {
        Material merged = fine;
        merged.modes    = merge_into_bands(fine.modes, n_bands);
        merged.check();
        EXPECT_EQ(merged.modes.size(), n_bands);
        EXPECT_TRUE(
          is_close(heat_capacity(merged), heat_capacity(fine), 1e-12));
        EXPECT_TRUE(is_close(
          ballistic_flux_scale(merged), ballistic_flux_scale(fine), 1e-12));
        EXPECT_TRUE(is_close(CombinedCoefficients(merged).kappa,
                             CombinedCoefficients(fine).kappa,
                             1e-12));
        EXPECT_TRUE(is_close(CombinedCoefficients(merged).bulk_conductivity(),
                             CombinedCoefficients(fine).bulk_conductivity(),
                             1e-12));
      }
  }
} // namespace PhononGSIS::Testing
