// A crystal's phonons are grouped into bands once, whatever their directions.
// The bands are thus as symmetric as the crystal, and a wall can send a band
// back as itself.

#include <phonon_gsis/base/errors.h>

#include "materials/bands.h"
#include "materials/bulk_tensors.h"
#include "support/constants.h"

#include <algorithm>
#include <map>

namespace PhononGSIS
{
  using namespace detail;

  namespace
  {
    /** The logarithms of free path and speed, that of the resistive share, and beta v.a. */
    using Features = Eigen::Vector4d;

    /** Phonons that are images of each other. */
    struct Star
    {
      Features     features;
      double       weight;
      unsigned int range, cluster;
    };

    /** A cluster's weighted sums of 1, of the features, and of their squares. */
    struct Cluster
    {
      void
      add(const Star &star)
      {
        weight += star.weight;
        sum += star.weight * star.features;
        squares += star.weight * star.features.cwiseAbs2();
        range = star.range;
      }

      Features
      centre() const
      {
        return sum / weight;
      }

      Features
      spread() const
      {
        return squares - sum.cwiseAbs2() / weight;
      }

      double       weight = 0;
      Features     sum = Features::Zero(), squares = Features::Zero();
      unsigned int range = 0;
    };

    /** Lloyd's k-means, from clusters that are made by halving the widest again and again. */
    class Clustering
    {
    public:
      Clustering(std::vector<Star> &stars, const unsigned int n_clusters)
        : stars(stars)
      {
        for (Star &star : stars)
          star.cluster = star.range;
        update();
        while (clusters.size() < n_clusters && split_widest())
          update();
        for (unsigned int pass = 0; pass < 12; ++pass)
          {
            for (Star &star : stars)
              star.cluster = nearest(star);
            update();
          }
      }

      /** Within the star's range of frequency, if that has a cluster. */
      unsigned int
      nearest(const Star &star) const
      {
        std::pair<double, unsigned int> best = {infinity, 0};
        for (unsigned int c = 0; c < clusters.size(); ++c)
          best =
            std::min(best,
                     {1e6 * std::abs(double(clusters[c].range) - star.range) +
                        (centres[c] - star.features).squaredNorm(),
                      c});
        return best.second;
      }

      std::vector<Cluster> clusters;

    private:
      /** Sum the clusters, and number those that are not empty by range and free path. */
      void
      update()
      {
        std::vector<Cluster> all;
        for (const Star &star : stars)
          {
            all.resize(std::max<std::size_t>(all.size(), star.cluster + 1));
            all[star.cluster].add(star);
          }
        std::multimap<std::pair<unsigned int, double>, unsigned int> order;
        for (unsigned int c = 0; c < all.size(); ++c)
          if (all[c].weight > 0)
            order.insert({{all[c].range, all[c].centre()[0]}, c});

        std::vector<unsigned int> numbers(all.size());
        clusters.clear();
        centres.clear();
        for (const auto &[key, c] : order)
          {
            numbers[c] = clusters.size();
            centres.push_back(clusters.emplace_back(all[c]).centre());
          }
        for (Star &star : stars)
          star.cluster = numbers[star.cluster];
      }

      bool
      split_widest()
      {
        const auto widest = std::max_element(
          clusters.begin(),
          clusters.end(),
          [](const Cluster &a, const Cluster &b) {
            return a.spread().maxCoeff() < b.spread().maxCoeff();
          });
        Eigen::Index feature = 0;
        if (widest->spread().maxCoeff(&feature) <= 1e-10 * widest->weight)
          return false;
        for (Star &star : stars)
          if (star.cluster == widest - clusters.begin() &&
              star.features[feature] > widest->centre()[feature])
            star.cluster = clusters.size();
        return true;
      }

      std::vector<Star>    &stars;
      std::vector<Features> centres;
    };

    /** Measures the phonons in the space in which the crystal conducts alike in all directions. */
    class StarMaker
    {
    public:
      StarMaker(const std::vector<Phonon> &phonons, const unsigned int n_ranges)
        : to_sphere(power(shape_of(phonons), -1))
      {
        for (const Phonon &phonon : phonons)
          {
            const double v    = speed(phonon),
                         rate = phonon.resistive_rate + phonon.normal_rate;
            capacity += phonon.heat_capacity;
            ballistic += phonon.heat_capacity * v;
            kappa += rate > 0 ? phonon.heat_capacity * v * v / rate : 0;
            range_width =
              std::max(range_width, phonon.frequency * (1 + 1e-9) / n_ranges);
          }
      }

      bool
      moves(const Phonon &phonon) const
      {
        return phonon.heat_capacity > 0 &&
               speed(phonon) > 1e-6 * ballistic / capacity;
      }

      /** A phonon counts by its shares of the heat capacity, the ballistic flux and the conductivity. */
      Star
      operator()(const Phonon &phonon) const
      {
        const double rate = phonon.resistive_rate + phonon.normal_rate,
                     beta = rate > 0 ? phonon.normal_rate / rate : 0;
        const double v = std::max(speed(phonon), 1e-6 * ballistic / capacity),
                     path = rate > 0 ? v / rate : 1e10;
        return {{std::log(path),
                 std::log(v + 0.1 * ballistic / capacity),
                 0.5 * std::log(1.01 - beta),
                 std::asinh(beta * dot(phonon.velocity, phonon.slowness))},
                phonon.heat_capacity *
                  (1 / capacity + v / ballistic +
                   (rate > 0 && kappa > 0 ? v * path / kappa : 0)),
                range_width > 0 ?
                  static_cast<unsigned int>(phonon.frequency / range_width) :
                  0,
                0};
      }

      double range_width = 0;

    private:
      double
      speed(const Phonon &phonon) const
      {
        return norm(to_sphere * phonon.velocity);
      }

      const Tensor3 to_sphere;
      double        capacity = 0, ballistic = 0, kappa = 0;
    };
  } // namespace

  Material
  make_material(std::vector<Phonon> phonons,
                const unsigned int  n_bands,
                const bool          by_frequency)
  {
    check_phonons(phonons);
    const StarMaker star_of(phonons,
                            by_frequency ? n_frequency_ranges(n_bands) : 1);

    // Images follow each other in the readers' lists, and are clustered as one.
    std::vector<Star> stars;
    for (Phonon &phonon : phonons)
      if (star_of.moves(phonon))
        {
          const Star star = star_of(phonon);
          if (!stars.empty() && star.range == stars.back().range &&
              (star.features - stars.back().features).norm() < 1e-3)
            stars.back().weight += star.weight;
          else
            stars.push_back(star);
          phonon.mode = stars.size() - 1;
        }
    const Clustering clustering(stars, n_bands);
    for (Phonon &phonon : phonons)
      phonon.mode = star_of.moves(phonon) ? stars[phonon.mode].cluster :
                                            clustering.nearest(star_of(phonon));

    Material material = banded_crystal(std::move(phonons));
    for (std::size_t m = 0;
         by_frequency && star_of.range_width > 0 && m < material.modes.size();
         ++m)
      {
        material.modes[m].frequency_low =
          clustering.clusters[m].range * star_of.range_width;
        material.modes[m].frequency_high =
          (clustering.clusters[m].range + 1) * star_of.range_width;
      }
    return material;
  }

  Material
  stretched(Material material, const Vector3 &factors)
  {
    if (material.crystal)
      throw InputError("Material",
                       "only an isotropic material can be stretched.");
    material.crystal = std::make_shared<const Crystal>(Crystal{{}, factors});
    return material;
  }

  Material
  turned(Material material, const Vector3 &along_x, const Vector3 &along_y)
  {
    const Vector3 x = normalized(along_x), y = normalized(along_y);
    if (!(std::abs(dot(x, y)) < 5e-3))
      throw InputError(
        "Material/Axes",
        "the two directions must be at right angles, and neither may be zero. "
        "They are Cartesian vectors, not Miller indices.");
    material.axes = {{x, normalized(y - dot(x, y) * x)}};
    return material;
  }

  std::array<Vector3, 3>
  conductivity_tensor(const Material &material)
  {
    const Tensor3          kappa = BulkTensors(material).conductivity();
    std::array<Vector3, 3> rows;
    for (unsigned int i = 0; i < 3; ++i)
      rows[i] = {kappa(i, 0), kappa(i, 1), kappa(i, 2)};
    return rows;
  }
} // namespace PhononGSIS
