// The phonons are merged in the space in which kappa is isotropic. There each
// joins the others of its band in the cell of one direction. With the total
// rate r, the share p = beta a and the odds o = r_R / r_N, a cell adds
//
//   C v v^T / r  to kappa,     C v p^T  to b,     C r o p p^T  to gamma.
//
// Its C, v, r, p and o keep its own sums of C, of C v, and of these three as far
// as numbers can. What the turning of velocities has changed in the tensors is
// then restored: kappa by the stretch, b by the shares and gamma by the odds.

#include <phonon_gsis/base/errors.h>

#include "materials/bulk_tensors.h"
#include "materials/crystal_table.h"
#include "materials/direction_cells.h"

#include <optional>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The sums over the phonons of one band in one cell. */
    struct Sums
    {
      /** Add a @p share of @p other, with its vectors mapped by a reflection. */
      void
      add(const double   share,
          const Sums    &other,
          const Vector3 &signs = {1, 1, 1})
      {
        capacity += share * other.capacity;
        flux += share * other.flux;
        kappa += share * other.kappa;
        gamma += share * other.gamma;
        for (unsigned int i = 0; i < 3; ++i)
          b[i] += share * signs[i] * other.b[i];
        waves += share * outer(signs, signs).cwiseProduct(other.waves);
      }

      /** Of C, C v, C v^2 tau, C r_R beta |a|^2, C v beta a and C v a a^T. */
      double  capacity = 0, flux = 0, kappa = 0, gamma = 0;
      Vector3 b;
      Tensor3 waves = Tensor3::Zero();
    };

    /** The one phonon that stands for those. */
    struct Merged
    {
      double  capacity = 0, speed = 0, rate = 0, odds = 0;
      Vector3 share;
    };

    class Merger
    {
    public:
      /** The @p phonons are in the unstretched space; the frame's @p mirrors are symmetries. */
      Merger(const std::vector<Phonon>       &phonons,
             const std::vector<Direction>    &directions,
             const unsigned int               n_modes,
             const std::vector<unsigned int> &mirrors)
        : sums(directions.size() * n_modes)
        , directions(directions)
        , n_modes(n_modes)
        , cells(directions)
        , target(phonons)
      {
        for (const unsigned int axis : mirrors)
          for (Tensor3 *const tensor : {&target.b, &target.gamma})
            *tensor =
              (*tensor + mapped(mirror_across(axis), *tensor)).eval() / 2;
        drift_metric = power(target.gamma, -1);

        sort_into_cells(phonons);
        symmetrize({-1, -1, cells.is_folded ? 1. : -1.});
        for (const unsigned int axis : mirrors)
          if (axis < 2 || !cells.is_folded)
            symmetrize(mirror_across(axis) * Vector3(1, 1, 1));
        for (std::size_t i = 0; i < sums.size(); ++i)
          merged.push_back(merge(sums[i], directions[i / n_modes].s));

        restore_kappa();
        restore_b();
        restore_gamma();
      }

      /** By direction and mode. */
      std::vector<Sums>   sums;
      std::vector<Merged> merged;

      /** The small further stretch of the directions. */
      Tensor3 correction = Tensor3::Identity();

    private:
      static Tensor3
      mirror_across(const unsigned int axis)
      {
        Vector3 normal;
        normal[axis] = 1;
        return mirror_in(normal);
      }

      /** Heat capacity at rest is shared among the cells of its band. */
      void
      sort_into_cells(const std::vector<Phonon> &phonons)
      {
        double fastest = 0;
        for (const Phonon &phonon : phonons)
          fastest = std::max(fastest, norm(phonon.velocity));

        std::vector<double> moving(n_modes), all(n_modes);
        for (const auto &[C, velocity, a, r_R, r_N, omega, mode] : phonons)
          {
            all[mode] += C;
            const double v = norm(velocity), tau = 1 / (r_R + r_N),
                         beta = r_N > 0 ? r_N * tau : 0;
            if (!(C > 0 && v > 1e-10 * fastest))
              continue;
            moving[mode] += C;

            // A mesh in the plane has no drift along z.
            const Vector3 in_mesh = projection(cells.is_folded ? 2 : 3) * a;
            const Sums    own{C,
                           C * v,
                           C * v * v * tau,
                           C * r_R * beta *
                             dot(in_mesh, drift_metric * in_mesh),
                           C * v * beta * in_mesh,
                           C * v * outer(a, a)};
            const auto    places = cells.cells_of(velocity);
            for (const unsigned int j : places)
              sums[j * n_modes + mode].add(1. / places.size(), own);
          }
        for (std::size_t i = 0; i < sums.size(); ++i)
          if (const std::size_t m = i % n_modes; moving[m] > 0)
            sums[i].capacity *= all[m] / moving[m];
          else if (all[m] > 0)
            throw InputError("Material",
                             "no phonon of one of the bands moves. Put those "
                             "at rest into a band with others.");
      }

      /** Take the mean of each cell and its image under a reflection with these @p signs. */
      void
      symmetrize(const Vector3 &signs)
      {
        std::vector<Sums> means(sums.size());
        for (unsigned int j = 0; j < directions.size(); ++j)
          {
            const Vector3     &s     = directions[j].s;
            const unsigned int image = cells.cells_of(
              {signs[0] * s[0], signs[1] * s[1], signs[2] * s[2]})[0];
            for (unsigned int m = 0; m < n_modes; ++m)
              {
                means[j * n_modes + m].add(0.5, sums[j * n_modes + m]);
                means[j * n_modes + m].add(
                  0.5, sums[image * n_modes + m], signs);
              }
          }
        sums = std::move(means);
      }

      Merged
      merge(const Sums &cell, const Vector3 &s) const
      {
        if (cell.capacity == 0)
          return {};
        const double speed = cell.flux / cell.capacity;
        Merged       one{cell.capacity,
                   speed,
                   speed * cell.flux / cell.kappa,
                   0,
                   1 / cell.flux * cell.b};
        if (cell.gamma == 0 || one.rate == 0)
          return one;

        // Where wave vectors cancel in b, the cell still has to lose momentum.
        const double wanted = cell.gamma / (cell.capacity * one.rate);
        if (square_of(one.share) < 1e-12 * wanted)
          one.share = std::sqrt(1e-12 * wanted / square_of(s)) * s;
        one.odds = wanted / square_of(one.share);
        return one;
      }

      double
      square_of(const Vector3 &share) const
      {
        return dot(share, drift_metric * share);
      }

      Vector3
      direction_of(const std::size_t i) const
      {
        return correction * directions[i / n_modes].s;
      }

      /** The sum of @p term over the cells, and over their mirror images if those are left out. */
      template <typename Term>
      Tensor3
      sum(const Term &term) const
      {
        Tensor3 total = Tensor3::Zero();
        for (std::size_t i = 0; i < merged.size(); ++i)
          if (merged[i].capacity > 0)
            total += term(merged[i], direction_of(i));
        return cells.is_folded ?
                 Tensor3((total + mapped(mirror_across(2), total)) / 2) :
                 total;
      }

      void
      restore_kappa()
      {
        if (!target.kappa.allFinite())
          return;
        const Tensor3 kappa = sum([](const Merged  &one,
                                     const Vector3 &s) -> Tensor3 {
          return one.capacity * one.speed * one.speed / one.rate * outer(s, s);
        });
        // The target is a multiple of the identity. A sheet's z stays as it is.
        correction = power(kappa / target.kappa(0, 0), -0.5);
        if (kappa(2, 2) == 0)
          correction(2, 2) = 1;
      }

      /** Each share gains |p| X s, with one matrix X. */
      void
      restore_b()
      {
        const Tensor3 missing =
          target.b - sum([](const Merged &one, const Vector3 &s) -> Tensor3 {
            return one.capacity * one.speed * outer(s, one.share);
          });
        const Tensor3 response =
          sum([](const Merged &one, const Vector3 &s) -> Tensor3 {
            return one.capacity * one.speed * norm(one.share) * outer(s, s);
          });
        const Tensor3 map = mapped(projection(cells.is_folded ? 2 : 3),
                                   (power(response, -1) * missing).transpose());
        for (std::size_t i = 0; i < merged.size(); ++i)
          merged[i].share += norm(merged[i].share) * (map * direction_of(i));
      }

      /**
       * The odds gain the factor exp(n^T X n), where n is the unit vector along the share in the space
       * in which gamma is the identity. Newton's method finds the symmetric X.
       */
      void
      restore_gamma()
      {
        using Products          = Eigen::Matrix<double, 6, 1>;
        const Tensor3 gamma     = mapped(projection(cells.is_folded ? 2 : 3),
                                     target.gamma),
                      whitening = power(gamma, -0.5);
        const Tensor3  unit     = mapped(whitening, gamma);
        const Products wanted{unit(0, 0),
                              unit(1, 1),
                              unit(2, 2),
                              unit(1, 2),
                              unit(0, 2),
                              unit(0, 1)};

        Products step = Products::Zero();
        for (unsigned int iteration = 0; iteration < 100; ++iteration)
          {
            Products                    missing = wanted;
            Eigen::Matrix<double, 6, 6> jacobian =
              Eigen::Matrix<double, 6, 6>::Zero();
            for (Merged &one : merged)
              if (const Vector3 p = whitening * one.share;
                  one.odds * norm(p) > 0)
                {
                  const Vector3  n = normalized(p);
                  const Products products{n[0] * n[0],
                                          n[1] * n[1],
                                          n[2] * n[2],
                                          n[1] * n[2],
                                          n[0] * n[2],
                                          n[0] * n[1]};
                  one.odds *= std::exp(step.dot(products));
                  const double part =
                    one.capacity * one.rate * one.odds * dot(p, p);
                  missing -= part * products;
                  jacobian += part * products * products.transpose();
                }
            if (missing.norm() < 1e-12)
              return;
            step = least_solution(jacobian, missing);
            step /= std::max(1., step.norm());
          }
        throw InputError(
          "Material",
          "the phonons are too few for these directions to keep the crystal's "
          "resistance to a drift. Give more wave vectors, or raise "
          "Discretization/Directions and Polar levels.");
      }

      const std::vector<Direction> &directions;
      const unsigned int            n_modes;
      const DirectionCells          cells;
      BulkTensors                   target;
      Tensor3                       drift_metric;
    };

    /**
     * The axes of the set of directions, as the columns of a rotation into the mesh's frame. They are the
     * crystal's, except that on a mesh in the plane the polar axis is z.
     */
    Tensor3
    frame_of(const Material &material, const unsigned int mesh_dimension)
    {
      Tensor3 turn = to_mesh_frame(material);
      if (mesh_dimension == 3)
        return turn;
      const unsigned int first = std::abs(turn(2, 0)) < 0.75 ? 0 : 1;
      const Vector3      x = normalized({turn(0, first), turn(1, first), 0});
      return outer(x, {1, 0, 0}) + outer({-x[1], x[0], 0}, {0, 1, 0}) +
             outer({0, 0, 1}, {0, 0, 1});
    }

    void
    require_plane_section(const Material &material)
    {
      if (material.dimension == 2)
        {
          const Tensor3 turn = to_mesh_frame(material);
          const double  across =
            has_phonons(material) ?
               mapped(turn, power(shape_of(material.crystal->phonons), 2))(2,
                                                                          2) :
               1 - turn(2, 2) * turn(2, 2);
          if (across > (has_phonons(material) ? 1e-2 : 1e-6))
            throw InputError("Material/Axes",
                             "the sheet does not lie in the plane of the mesh. "
                             "Give two directions that lie within the sheet.");
        }
      else if (!is_mirror_plane(material, {0, 0, 1}))
        throw InputError(
          "Material/Axes",
          "the plane of the 2D mesh is no mirror plane of the crystal, so heat "
          "would also flow across it. Choose Axes that span a mirror plane, or "
          "use a 3D mesh that is periodic along z.");
    }

    /** Make a @p shape that of a mesh in the plane: z is one of its axes, and a sheet is not stretched along it. */
    Tensor3
    with_axis_z(const Tensor3 &shape, const unsigned int material_dimension)
    {
      Tensor3 result = mapped(projection(2), shape);
      result(2, 2)   = material_dimension == 3 ? shape(2, 2) : 1;
      return result;
    }

    /**
     * The crystal's phonons in the @p frame, with the @p shape taken out of them. In the plane, each
     * stands for its mirror image too.
     */
    std::vector<Phonon>
    unstretched_phonons(const Material                  &material,
                        const Tensor3                   &frame,
                        const std::vector<unsigned int> &mirrors,
                        Tensor3                         &shape)
    {
      std::vector<Phonon> phonons   = phonons_of(material);
      const auto          transform = [&](const Tensor3 &of_velocity,
                                 const Tensor3 &of_slowness) {
        for (Phonon &phonon : phonons)
          {
            phonon.velocity = of_velocity * phonon.velocity;
            phonon.slowness = of_slowness * phonon.slowness;
          }
      };
      const Tensor3 turn = projection(material.dimension) * frame.transpose() *
                           to_mesh_frame(material);
      transform(turn, turn);

      Tensor3 square = power(shape_of(phonons), 2);
      for (const unsigned int axis : mirrors)
        for (unsigned int other = 0; other < 3; ++other)
          if (other != axis)
            square(axis, other) = square(other, axis) = 0;
      if (material.dimension == 2)
        square = with_axis_z(square, 2);
      if (!(principal_values(square)[2] > 1e-10))
        throw InputError("Material",
                         "the phonons' velocities do not span all directions. "
                         "For a sheet, set Material/Dimension = 2.");
      shape = power(square, 0.5);
      transform(power(square, -0.5), shape);
      return phonons;
    }
  } // namespace

  CrystalTable::CrystalTable(const Material        &material,
                             std::vector<Direction> usual_directions,
                             const unsigned int     mesh_dimension)
    : unstretched(std::move(usual_directions))
  {
    if (mesh_dimension == 2)
      require_plane_section(material);
    const Tensor3      frame   = frame_of(material, mesh_dimension);
    const unsigned int n_modes = material.modes.size();

    Tensor3               shape;
    std::optional<Merger> merger;
    if (has_phonons(material))
      {
        std::vector<unsigned int> mirrors;
        for (unsigned int axis = 0; axis < 3; ++axis)
          if (axis == mesh_dimension ||
              is_mirror_plane(material,
                              {frame(0, axis), frame(1, axis), frame(2, axis)}))
            mirrors.push_back(axis);
        merger.emplace(unstretched_phonons(material, frame, mirrors, shape),
                       unstretched,
                       n_modes,
                       mirrors);
      }
    else
      {
        const Vector3 &factors = material.crystal->stretch;
        shape                  = mapped(
          frame.transpose() * to_mesh_frame(material),
          Eigen::Vector3d(factors[0], factors[1], factors[2]).asDiagonal());
        if (mesh_dimension == 2)
          shape = with_axis_z(shape, material.dimension);
      }
    stretch =
      frame * shape * (merger ? merger->correction : Tensor3::Identity());
    const Tensor3 dual = frame * power(shape, -1);

    for (const auto &[u, weight] : unstretched)
      {
        const double length = norm(stretch * u);
        directions.push_back({normalized(stretch * u), weight});
        Row &row = rows.emplace_back(Row{material.modes, {}, {}});
        for (unsigned int m = 0; m < n_modes; ++m)
          {
            // An ellipsoid has the material's own modes; so has an empty cell, but without heat capacity.
            Mode   &mode  = row.modes[m];
            Vector3 a     = mode.slowness * u;
            Tensor3 waves = outer(u, u);
            if (merger)
              {
                const std::size_t i   = (rows.size() - 1) * n_modes + m;
                const Merged     &one = merger->merged[i];
                mode.heat_capacity    = one.capacity / weight;
                if (one.capacity > 0)
                  {
                    waves =
                      merger->sums[i].waves /
                      (merger->sums[i].flux * mode.slowness * mode.slowness);
                    a             = (1 + one.odds) * one.share;
                    mode.velocity = one.speed;
                    mode.normal_rate =
                      norm(a) > 0 ? one.rate / (1 + one.odds) : 0;
                    mode.resistive_rate =
                      norm(a) > 0 ? one.odds * mode.normal_rate : one.rate;
                  }
              }
            mode.velocity *= length;
            mode.slowness = norm(dual * a);
            row.drift_axes.push_back(mode.slowness > 0 ? normalized(dual * a) :
                                                         Vector3());
            row.wave_spreads.push_back(mapped(dual, waves));
          }
      }
  }
} // namespace PhononGSIS::detail
