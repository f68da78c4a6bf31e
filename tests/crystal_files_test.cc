#include "materials/bose_einstein.h"
#include "materials/bulk_tensors.h"
#include "model_crystal.h"
#include "program_fixture.h"
#include "support/text.h"

namespace PhononGSIS::Testing
{
  using namespace detail;

  namespace
  {
    /** A ShengBTE run of the model crystal with a fourfold axis, on 5 x 5 x 5 points. */
    class CrystalFiles : public ProgramTest
    {
    protected:
      void
      SetUp() override
      {
        std::map<std::array<int, 3>, std::pair<std::size_t, int>> classes;
        std::vector<Vector3>                                      points;
        std::string                                               whole;
        for (int i = 0; i < 125; ++i)
          {
            const std::array<int, 3> n = {
              {(i + 2) % 5 - 2, (i / 5 + 2) % 5 - 2, (i / 25 + 2) % 5 - 2}};
            const Vector3 q = 0.2 * Vector3(n[0], n[1], n[2]);
            auto &[number, weight] =
              classes
                .try_emplace({{std::min(std::abs(n[0]), std::abs(n[1])),
                               std::max(std::abs(n[0]), std::abs(n[1])),
                               std::abs(n[2])}},
                             points.size(),
                             0)
                .first->second;
            if (weight++ == 0)
              points.push_back(q);
            whole += concat(i + 1,
                            ' ',
                            number + 1,
                            ' ',
                            q[0] + (q[0] < 0 ? 1 : 0),
                            ' ',
                            q[1],
                            ' ',
                            q[2],
                            '\n');
            if (i > 0)
              phonons.push_back(phonon_at(q));
          }

        std::vector<int> weights(points.size());
        for (const auto &entry : classes)
          weights[entry.second.first] = entry.second.second;
        std::map<std::string, std::string> files = {
          {"BTE.qpoints_full", whole}};
        for (std::size_t i = 0; i < points.size(); ++i)
          {
            const Phonon p     = i > 0 ? phonon_at(points[i]) : Phonon();
            const auto   rates = [&](const double rate) {
              return exact(1e-12 * p.frequency) + ' ' + exact(1e-12 * rate) +
                     '\n';
            };
            files["BTE.qpoints"] += concat(i + 1,
                                           " 1 ",
                                           weights[i],
                                           ' ',
                                           points[i][0],
                                           ' ',
                                           points[i][1],
                                           ' ',
                                           points[i][2],
                                           '\n');
            files["BTE.omega"] += exact(1e-12 * p.frequency) + '\n';
            files["BTE.v"] += concat(exact(p.velocity[0] / 1e3),
                                     ' ',
                                     exact(p.velocity[1] / 1e3),
                                     ' ',
                                     exact(p.velocity[2] / 1e3),
                                     '\n');
            files["BTE.w_isotopic"] += rates(0.25 * p.resistive_rate);
            files["T300K/BTE.w"] += rates(p.resistive_rate + p.normal_rate);
            files["T300K/BTE.w_3ph_normal"] += rates(0.5 * p.normal_rate);
            files["T300K/BTE.w_3ph_Umklapp"] += rates(0.75 * p.resistive_rate);
            files["T300K/BTE.w_4ph_normal"] +=
              exact(1e-12 * p.frequency) + " 0 0 0 " +
              exact(0.5e-12 * p.normal_rate) + '\n';
            files["T300K/BTE.w_4ph_Umklapp"] +=
              exact(1e-12 * p.frequency) + " 0 0 0 0\n";
          }
        for (const auto &[name, text] : files)
          write("run/" + name, text);
        write("run/CONTROL", lattice);
      }

      static Phonon
      phonon_at(const Vector3 &q)
      {
        Phonon phonon = model_phonon(q, {1, 1, 0.1});
        phonon.heat_capacity =
          state_heat_capacity(phonon.frequency, 300) / (125 * 0.064e-27);
        return phonon;
      }

      int
      run_crystal(const std::string       &text,
                  std::vector<std::string> settings = {})
      {
        settings.insert(settings.begin(),
                        {"Material/Model=shengbte",
                         "Material/File=run",
                         "Material/Rates=split",
                         "Material/Anisotropy=full",
                         "Material/Bands=4"});
        return run(text, settings);
      }

      /** Against the sums over the whole mesh. */
      void
      expect_bulk(const std::vector<std::string> &settings = {})
      {
        ASSERT_EQ(run_crystal("set Task = bulk", settings), 0) << errors;
        const BulkTensors sums(phonons);
        EXPECT_TRUE(
          is_close(summary("kappa_smrt_tensor/yy"), sums.kappa(1, 1), 1e-9));
        for (const auto &[key, d] : {std::pair{"kappa_tensor/xx", 0},
                                     {"kappa_tensor/yy", 1},
                                     {"kappa_tensor/zz", 2}})
          EXPECT_TRUE(is_close(summary(key),
                               sums.kappa(d, d) +
                                 sums.b(d, d) * sums.b(d, d) / sums.gamma(d, d),
                               1e-9));
        EXPECT_EQ(out.find("Warning"), std::string::npos) << out;
      }

      const std::string   lattice = "&crystal lfactor=0.4, lattvec(:,1)=1 0 0, "
                                    "lattvec(:,2)=0 1 0, lattvec(:,3)=0 0 1 /\n";
      const std::string   film    = R"(
        subsection Mesh
          set Length = 200 nm
          set Cells = 3, 3
        end
        subsection Boundaries
          set Isothermal = left: T0 + 0.5, right: T0 - 0.5
          set Diffuse = bottom, top
        end
        subsection Discretization
          set Degree = 1
          set Directions = 12
          set Polar levels = 2
        end)";
      std::vector<Phonon> phonons;
    };
  } // namespace

  // The lattice is cubic, so only the whole mesh or the atoms can tell that the crystal is not.
  TEST_F(CrystalFiles, IrreduciblePointsUnfoldToTheWholeMesh)
  {
    expect_bulk();

    std::filesystem::remove(directory.path / "run/BTE.qpoints_full");
    EXPECT_TRUE(is_refused(run_crystal("set Task = bulk"),
                           {"symmetry", "BTE.qpoints_full", "CONTROL"}));

    write("run/CONTROL",
          lattice + "&a natoms=2, types=1 2, positions(:,1)=0 0 0, "
                    "positions(:,2)=0 0 0.3 /\n");
    expect_bulk();

    write("run/CONTROL",
          lattice + "&a natoms=1, types=1, positions(:,1)=0 0 0 /\n");
    EXPECT_TRUE(
      is_refused(run_crystal("set Task = bulk"), {"does not give the weight"}));
  }

  TEST_F(CrystalFiles, RatesCanBeLeftOutAndAdded)
  {
    // Without Umklapp files, the resistive rate is what the normal ones leave of the total.
    std::filesystem::remove(directory.path / "run/T300K/BTE.w_3ph_Umklapp");
    expect_bulk();

    for (Phonon &phonon : phonons)
      phonon.resistive_rate =
        0.75 * phonon.resistive_rate + norm(phonon.velocity) / 2e-6;
    expect_bulk(
      {"Material/Isotope scattering=false", "Material/Grain size=2 um"});

    // The mean over directions has the traces of the three tensors.
    const BulkTensors sums(phonons);
    ASSERT_EQ(run_crystal("set Task = bulk",
                          {"Material/Isotope scattering=false",
                           "Material/Grain size=2 um",
                           "Material/Anisotropy=averaged"}),
              0)
      << errors;
    EXPECT_TRUE(is_close(
      summary("kappa_bulk"),
      (sums.kappa.trace() + std::pow(sums.b.trace(), 2) / sums.gamma.trace()) /
        3,
      1e-9));

    for (const char *const name :
         {"run/T300K/BTE.w_3ph_normal", "run/T300K/BTE.w_4ph_normal"})
      std::filesystem::remove(directory.path / name);
    EXPECT_TRUE(is_refused(run_crystal("set Task = bulk"),
                           {"Material/Rates", "no file of normal rates"}));
  }

  TEST_F(CrystalFiles, WhatBulkWritesReadsBack)
  {
    const std::string axes = "Material/Axes=(0.6, 0, 0.8), (-0.8, 0, 0.6)";
    for (const std::vector<std::string> &material :
         {std::vector<std::string>{axes},
          {axes,
           "Material/Model=gray",
           "Material/Gray/Group velocity=1 km/s, 2 km/s, 300"}})
      {
        ASSERT_EQ(run_crystal(film, material), 0) << errors;
        const double kappa = summary("kappa_effective");
        ASSERT_EQ(run_crystal("set Task = bulk", material), 0) << errors;
        const double tilt = summary("kappa_tensor/xy");
        write("crystal.csv", contents(output / "modes.csv"));

        const std::vector<std::string> table = {"Material/Model=table",
                                                "Material/File=crystal.csv"};
        ASSERT_EQ(run("set Task = bulk", table), 0) << errors;
        EXPECT_TRUE(is_close(summary("kappa_tensor/xy"), tilt, 1e-12));
        ASSERT_EQ(run(film, table), 0) << errors;
        EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-9));
      }
  }

  TEST_F(CrystalFiles, TableWithVectorColumns)
  {
    const std::string header =
      "heat_capacity, velocity_x, velocity_y, velocity_z, resistive_time\n";
    const std::vector<std::string> table = {"Material/Model=table",
                                            "Material/File=crystal.csv"};
    write("crystal.csv",
          header + "1e5, 1000, 500, 0, 1e-10\n2e5, 0, 800, 0, 1e-10\n3e5, 0, "
                   "0, 200, 1e-10\n4e5, 0, 0, 0, 1e-10\n");
    ASSERT_EQ(run("set Task = bulk", table), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_tensor/xy"), 5, 1e-12));
    EXPECT_TRUE(is_close(summary("kappa_tensor/yy"), 2.5 + 12.8, 1e-12));
    EXPECT_TRUE(is_close(summary("heat_capacity"), 1e6, 1e-12));
    EXPECT_EQ(run(film, table), 0) << errors;

    write("crystal.csv", header + "1e5, 1000, 500, 0, 1e-10\n");
    EXPECT_TRUE(is_refused(run(film, table), {"do not span"}));
    write(
      "crystal.csv",
      "heat_capacity, velocity_x, velocity_z, resistive_time\n1, 1, 1, 1\n");
    EXPECT_TRUE(is_refused(run(film, table), {"no column velocity_y"}));
  }

  TEST_F(CrystalFiles, EntriesAreCheckedAndNoneIsIgnored)
  {
    EXPECT_TRUE(is_refused(run_crystal(film, {"Material/Axes=(1, 0, 0)"}),
                           {"Material/Axes", "two vectors"}));
    EXPECT_TRUE(
      is_refused(run_crystal(film, {"Solver/Closure=normal"}), {"isotropic"}));
    EXPECT_TRUE(
      is_refused(run_crystal("set Task = contraction"), {"isotropic"}));
    EXPECT_TRUE(is_refused(
      run(film,
          {"Material/Model=gray", "Material/Gray/Group velocity=1000, 500"}),
      {"each of the material's 3 axes"}));
    ASSERT_EQ(run_crystal(film,
                          {"Material/Anisotropy=averaged",
                           "Material/Axes=(0, 1, 0), (1, 0, 0)"}),
              0)
      << errors;
    EXPECT_TRUE(mentions(out, {"Material/Axes has no effect"}));
  }

  TEST_F(CrystalFiles, RegionsTurnTheirCrystalsAndRunsResume)
  {
    const std::string stack =
      film + "\nsubsection Region b\n set Axes = (0, 0, 1), (1, 0, 0)\nend\n";
    const std::vector<std::string> layers = {
      "Mesh/Layers=a: 100 nm, b: 100 nm"};
    ASSERT_EQ(run_crystal(stack, layers), 0) << errors;
    const double kappa = summary("kappa_effective");
    EXPECT_TRUE(is_close(summary("regions/b/kappa_bulk"),
                         BulkTensors(phonons).conductivity()(2, 2),
                         1e-9));

    EXPECT_EQ(run_crystal(stack, {layers[0], "Solver/Maximum sweeps=4"}), 2);
    EXPECT_TRUE(is_refused(
      run_crystal(
        stack, {layers[0], "Material/Axes=(0, 0, 1), (1, 0, 0)", "--resume"}),
      {"material"}));
    ASSERT_EQ(run_crystal(stack, {layers[0], "--resume"}), 0) << errors;
    EXPECT_TRUE(is_close(summary("kappa_effective"), kappa, 1e-6));
  }
} // namespace PhononGSIS::Testing
