// The readers, on small files made here whose results are closed forms.

#include "material/bands.h"
#include "material/bose_einstein.h"
#include "material/coefficients.h"
#include "program_fixture.h"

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

      /** Two branches at the centre and at three images, in a cell of 0.5 x 0.5
       * x 2 nm. */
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

  // With one mode, Callaway's conductivity has the resistive rate alone.
  TEST_F(FirstPrinciples, Phono3pyNormalScattering)
  {
    sets["gamma_N"] = {{2, 2, 1}, {0, 0.004, 0, 0.008}};
    sets["gamma_U"] = {{2, 2, 1}, {0, 0.001, 0, 0.002}};
    ASSERT_EQ(run_phono3py(), 0) << errors;
    EXPECT_TRUE(
      is_close(summary("kappa_smrt"), capacity * 25e6 / rate / 3, 1e-12));
    EXPECT_TRUE(is_close(
      summary("kappa_bulk"), capacity * 25e6 / (0.2 * rate) / 3, 1e-12));
  }

  TEST_F(FirstPrinciples, Phono3pySheetNeedsItsCell)
  {
    sets["gv_by_gv"].values = {0, 0, 0, 0, 0, 0, 3750, 3750, 0, 0, 0, 0};
    ASSERT_EQ(run_phono3py(), 0);
    EXPECT_TRUE(mentions(out, {"anisotropic", "Dimension = 2"}));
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

  TEST_F(FirstPrinciples, BandsKeepTheSumsThatMatter)
  {
    const Material fine = graphene(100);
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
