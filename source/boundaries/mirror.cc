#include "boundaries/mirror.h"

#include <algorithm>
#include <map>
#include <optional>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr double same_direction = 1e-8;

    /**
     * An amount of flux in one direction. A mirror keeps the part of a
     * direction that lies along the wall, so that is where a transfer is
     * placed.
     */
    struct Transfer
    {
      unsigned int index;
      Vector3      place;
      double       flux;
    };

    using Parcels = std::vector<Transfer>;

    double
    total_flux(const Parcels &transfers)
    {
      double total = 0;
      for (const Transfer &transfer : transfers)
        total += transfer.flux;
      return total;
    }

    std::optional<MirrorTable>
    exact_images(const Parcels &in, const Parcels &out)
    {
      MirrorTable table(in.size());
      for (const Transfer &target : in)
        {
          const auto image =
            std::find_if(out.begin(), out.end(), [&](const Transfer &source) {
              return norm(source.place - target.place) < same_direction &&
                     std::abs(source.flux - target.flux) < same_direction;
            });
          if (image == out.end())
            return std::nullopt;
          table[target.index] = {{image->index, 1}};
        }
      return table;
    }

    /** The direction in which the transfers are spread furthest. */
    Vector3
    long_axis(const Parcels &transfers)
    {
      const auto furthest_from = [&](const Vector3 &from) {
        return std::max_element(transfers.begin(),
                                transfers.end(),
                                [&](const Transfer &a, const Transfer &b) {
                                  return norm(a.place - from) <
                                         norm(b.place - from);
                                })
          ->place;
      };
      const Vector3 end = furthest_from(transfers.front().place);
      return end - furthest_from(end);
    }

    /**
     * Remove and return the first transfers, dividing one, to make up @p flux.
     */
    Parcels
    take_front(Parcels &transfers, double flux)
    {
      Parcels wavefront;
      auto    next = transfers.begin();
      for (; next + 1 != transfers.end() && next->flux <= flux; ++next)
        {
          wavefront.push_back(*next);
          flux -= next->flux;
        }
      if (flux > 0)
        {
          wavefront.push_back(
            {next->index, next->place, std::min(flux, next->flux)});
          next->flux -= wavefront.back().flux;
        }
      transfers.erase(transfers.begin(), next);
      return wavefront;
    }

    /**
     * Pair two sets of equal flux by halving both along the same axis, again
     * and again. For transfers on a line this is the monotone pairing, the one
     * that moves the flux least.
     */
    void
    pair_up(Parcels in, Parcels out, MirrorTable &table)
    {
      if (in.size() == 1)
        {
          for (const Transfer &source : out)
            table[in[0].index].push_back({source.index, source.flux});
          return;
        }

      const Vector3 axis = long_axis(in);
      for (Parcels *transfers : {&in, &out})
        std::stable_sort(transfers->begin(),
                         transfers->end(),
                         [&](const Transfer &a, const Transfer &b) {
                           return dot(a.place, axis) < dot(b.place, axis);
                         });
      const auto    middle = in.begin() + in.size() / 2;
      const Parcels first_half(in.begin(), middle);
      const Parcels first_sources = take_front(
        out, total_flux(first_half) / total_flux(in) * total_flux(out));
      pair_up(first_half, first_sources, table);
      pair_up({middle, in.end()}, out, table);
    }
  } // namespace

  MirrorTable
  make_mirror_table(const std::vector<Direction>    &directions,
                    const Vector3                   &normal,
                    const std::vector<unsigned int> &incoming,
                    const std::vector<unsigned int> &outgoing)
  {
    const auto transfer = [&](const unsigned int index,
                              const Direction   &direction) {
      const double cosine = dot(direction.s, normal);
      return Transfer{index,
                      direction.s - cosine * normal,
                      direction.weight * std::max(std::abs(cosine), 1e-12)};
    };
    Parcels in, out;
    for (unsigned int i = 0; i < incoming.size(); ++i)
      in.push_back(transfer(i, directions[incoming[i]]));
    for (const unsigned int j : outgoing)
      out.push_back(transfer(j, directions[j]));

    if (const std::optional<MirrorTable> table = exact_images(in, out))
      return *table;

    // A wall parallel to z keeps each polar level to itself.
    const bool keeps_levels = std::abs(normal[2]) < same_direction;
    std::map<double, std::pair<Parcels, Parcels>> levels;
    for (const Transfer &p : in)
      levels[keeps_levels ? directions[incoming[p.index]].s[2] : 0]
        .first.push_back(p);
    for (const Transfer &p : out)
      levels[keeps_levels ? directions[p.index].s[2] : 0].second.push_back(p);

    MirrorTable table(in.size());
    for (const auto &level : levels)
      if (!level.second.first.empty() && !level.second.second.empty())
        pair_up(level.second.first, level.second.second, table);

    for (std::vector<MirrorShare> &feeders : table)
      {
        double flux = 0;
        for (const MirrorShare &feeder : feeders)
          flux += feeder.share;
        for (MirrorShare &feeder : feeders)
          feeder.share /= flux;
      }
    return table;
  }
} // namespace PhononGSIS::detail
