#include <phonon_gsis/base/errors.h>

#include "base/text.h"
#include "mesh/periodicity.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    /** What rounded nodes and drops such as 0.866 may be off by, relatively. */
    constexpr double tolerance = 1e-3;

    /** Pairs with independent translations t_i, and the dual basis t^i. */
    struct PeriodicBasis
    {
      /** Returns false if the pair's translation depends on the others. */
      bool
      add(const Patch &pair)
      {
        const Vector3 rest = without_components(pair.translation, orthonormal);
        if (norm(rest) < tolerance * norm(pair.translation))
          return false;
        const Vector3 own = (1 / dot(rest, rest)) * rest;
        for (Vector3 &other : dual)
          other = other - dot(other, pair.translation) * own;
        dual.push_back(own);
        orthonormal.push_back(normalized(rest));
        pairs.push_back(pair);
        return true;
      }

      /** The combination of the pairs that has this translation. */
      std::pair<Vector3, double>
      combination(const Vector3 &translation) const
      {
        Vector3 sum;
        double  drop = 0;
        for (std::size_t i = 0; i < pairs.size(); ++i)
          {
            // In a lattice the factors are small fractions.
            double factor = dot(translation, dual[i]);
            if (const double fraction = std::round(12 * factor) / 12;
                std::abs(factor - fraction) < tolerance)
              factor = fraction;
            sum += factor * pairs[i].translation;
            drop += factor * pairs[i].drop;
          }
        return {sum, drop};
      }

      /** grad T = -sum of drop_i t^i. */
      Vector3
      gradient() const
      {
        Vector3 sum;
        for (std::size_t i = 0; i < pairs.size(); ++i)
          sum += -pairs[i].drop * dual[i];
        return sum;
      }

      std::vector<Patch>   pairs;
      std::vector<Vector3> orthonormal, dual;
    };
  } // namespace

  Vector3
  without_components(Vector3 v, const std::vector<Vector3> &basis)
  {
    for (const Vector3 &unit : basis)
      v = v - dot(v, unit) * unit;
    return v;
  }

  void
  fit_mean_gradient(const std::vector<unsigned int> &sources,
                    std::vector<Patch>              &patches)
  {
    double largest_drop = 0;
    for (const unsigned int p : sources)
      largest_drop = std::max(largest_drop, std::abs(patches[p].drop));

    PeriodicBasis            basis;
    std::vector<std::string> earlier;
    for (const unsigned int p : sources)
      {
        Patch &source = patches[p], &target = patches[*source.partner];
        const std::string name = quote(source.name + " -> " + target.name);
        if (basis.add(source))
          {
            earlier.push_back(name);
            continue;
          }
        const auto [translation, drop] = basis.combination(source.translation);
        if (std::abs(drop - source.drop) > tolerance * largest_drop)
          throw InputError(
            "Boundaries/Periodic",
            concat("the drops contradict each other: no mean temperature "
                   "gradient gives them all. "
                   "With those of ",
                   join(earlier, " and "),
                   ", the drop of ",
                   name,
                   " must be ",
                   rounded(drop),
                   " K, not ",
                   rounded(source.drop),
                   " K. A gradient g gives each pair the drop -g . t, where t "
                   "leads from its first side to its second."));
        source.translation = translation;
        target.translation = -1 * translation;
        source.drop        = drop;
        target.drop        = -drop;
      }

    for (const unsigned int p : sources)
      patches[p].mean_gradient = patches[*patches[p].partner].mean_gradient =
        basis.gradient();
  }
} // namespace PhononGSIS::detail
