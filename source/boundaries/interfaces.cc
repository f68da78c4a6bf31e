#include <phonon_gsis/base/errors.h>

#include "boundaries/interfaces.h"
#include "materials/coefficients.h"
#include "support/parallel.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** Whether most of the flux is in bands that span half of all frequencies. */
    bool
    has_wide_bands(const Medium &medium)
    {
      double highest = 0, width = 0;
      for (const Mode &mode : medium.modes)
        {
          highest = std::max(highest, mode.frequency_high);
          width += mode.heat_capacity * mode.velocity *
                   (mode.frequency_high - mode.frequency_low) /
                   medium.total_flux;
        }
      return medium.modes.size() > 6 && width > 0.4 * highest;
    }

    void
    warn_of_limits(const std::string    &name,
                   const InterfaceTable &table,
                   const bool            mixes_frequencies,
                   Log                  &log)
    {
      if (table.capped > 1e-6 * table.total)
        log.warn(
          concat("at the interface ",
                 name,
                 ", the weaker side cannot take up all that is to pass, at "
                 "some frequencies. That caps the transmission, and ",
                 rounded(100 * table.capped / (table.total + table.capped), 3),
                 "% of it is lost."));
      else if (table.total == 0)
        log.warn("no heat crosses the interface " + name + '.');
      if (mixes_frequencies)
        log.warn("the bands at the interface " + name +
                 " each span much of the spectrum, so they let heat leak "
                 "across. Make the table with Material/Merging = frequency.");
    }
  } // namespace

  Interfaces::Interfaces(const PhaseSpace                      &phase_space,
                         const std::vector<Problem::Interface> &conditions,
                         const double                           flux_unit,
                         Log                                   &log)
    : phase_space(phase_space)
    , grid(phase_space.grid)
  {
    for (const Grid::FaceSide &side : grid.diffuse_sides)
      add_inflow(phase_space, side.face, side.side, directions_at(side, 1));
    table_of_side.resize(inflows.size());

    const Problem::Interface unlisted{"", "", mismatch_interface()};
    for (const RegionLayout::Interface &interface : grid.layout.interfaces)
      {
        const Problem::Interface &given =
          interface.given == no_index ? unlisted : conditions[interface.given];
        const Medium &first      = phase_space.media[interface.regions[0]],
                     &second     = phase_space.media[interface.regions[1]];
        const std::string  name  = quote(grid.layout.name_of(interface));
        const unsigned int index = resistances.size();
        resistances.push_back(0);
        nominal.emplace_back();
        const FrequencyBins::Conductances means = {
          {mean_conductances(index, 0), mean_conductances(index, 1)}};

        const auto tabulate = [&] {
          if (interface.is_transparent)
            return require_same_modes(first, second);

          const FrequencyBins cut(first,
                                  second,
                                  given.condition->type() ==
                                    InterfaceCondition::Type::elastic);
          resistances.back() =
            nominal.back()
              .emplace(*given.condition, cut, means, flux_unit)
              .resistance();
          warn_of_limits(name,
                         *nominal.back(),
                         cut.size() > 1 &&
                           (has_wide_bands(first) || has_wide_bands(second)),
                         log);

          for (std::size_t i = 0; i < inflows.size(); ++i)
            if (const Face &face = grid.faces[inflows[i].face];
                face.interface == index)
              {
                const FrequencyBins::Conductances own = {
                  {first.conductances(face.normal),
                   second.conductances(face.normal)}};
                const auto rounded_sum = [&](const unsigned int end) {
                  return std::round(1e13 * as_vector(own[end]).sum() /
                                    as_vector(means[end]).sum());
                };
                table_of_side[i] =
                  &tables
                     .try_emplace(
                       {{double(index), rounded_sum(0), rounded_sum(1)}},
                       *given.condition,
                       cut,
                       own,
                       flux_unit)
                     .first->second;
              }
        };
        grid.ranks.together([&] {
          try
            {
              tabulate();
            }
          catch (const InputError &error)
            {
              throw InputError(
                given.entry,
                concat("at the interface ", name, ", ", error.what()));
            }
        });
      }

    // A net flux F out of a side lowers what comes back by F / (2 G). Each mode
    // has the part in this that it has in t.
    for (std::size_t i = 0; i < inflows.size(); ++i)
      {
        const InterfaceTable &table = *table_of_side[i];
        for (const double share : table.transmission[grid.end_of(
               grid.faces[inflows[i].face], inflows[i].side)])
          inflows[i].flux_response.push_back(
            table.total > 0 ? -share / (2 * table.total) : 0);
      }
  }

  std::vector<double>
  Interfaces::mean_conductances(const unsigned int interface,
                                const unsigned int end) const
  {
    const Medium &medium =
      phase_space.media[grid.layout.interfaces[interface].regions[end]];
    std::vector<double> sums(medium.modes.size());
    if (!medium.table || grid.layout.interfaces[interface].is_transparent)
      {
        add_scaled(inflow_share(medium), medium.flux_weights, sums);
        return sums;
      }

    double area = 0;
    for (const auto &[face, side] : grid.diffuse_sides)
      if (grid.faces[face].interface == interface && side == 0)
        {
          add_scaled(grid.area(face),
                     medium.conductances(grid.faces[face].normal),
                     sums);
          area += grid.area(face);
        }
    grid.ranks.sum(sums);
    as_vector(sums.data(), sums.size()) /= grid.ranks.sum(area);
    return sums;
  }

  double
  Interfaces::resistance_at(const unsigned int face) const
  {
    return phase_space.medium_at(face, 0).table ||
               phase_space.medium_at(face, 1).table ?
             table_at(face).resistance() :
             resistances[grid.faces[face].interface];
  }

  std::vector<unsigned int>
  Interfaces::directions_at(const Grid::FaceSide &side, const int sign) const
  {
    const std::vector<Direction> &all =
      phase_space.medium_at(side.face, side.side).directions;
    std::vector<unsigned int> directions;
    for (unsigned int j = 0; j < all.size(); ++j)
      if (crossing(grid.faces[side.face], all[j].s) ==
          (side.side == 0 ? -sign : sign))
        directions.push_back(j);
    return directions;
  }

  void
  Interfaces::impose(const FaceTemperatures &theta,
                     const ConstFaceValues   lagged,
                     const FaceValues        face_fluxes) const
  {
    parallel_for(inflows.size(), [&](const std::size_t i) {
      const Grid::FaceSide &side = grid.diffuse_sides[i];
      for (const auto &[j, share] : inflows[i].served->shares)
        for (unsigned int k = 0; k < lagged.n_points; ++k)
          as_vector(face_fluxes(phase_space.order.interface_flux(i, j), k),
                    lagged.width)
            .array() = as_vector(lagged(i, k), lagged.width).array() -
                       theta.value(side.face, side.side, k);
    });
  }

  FaceArray
  Interfaces::mean_outflows(const ConstFaceValues face_fluxes) const
  {
    FaceArray means = phase_space.face_array(2 * inflows.size());
    parallel_for(inflows.size(), [&](const std::size_t i) {
      const Grid::FaceSide           &side     = grid.diffuse_sides[i];
      const std::vector<unsigned int> outgoing = directions_at(side, -1);
      FluxMean                        mean;
      for (unsigned int k = 0; k < means.n_points; ++k)
        {
          mean.take(phase_space.medium_at(side.face, side.side),
                    outgoing,
                    (side.side == 0 ? 1 : -1) * grid.point(side.face, k).normal,
                    face_fluxes.rows(phase_space.order.interface_flux(i, 0),
                                     phase_space.n_directions()),
                    k);
          std::copy(mean.values.begin(), mean.values.end(), means(2 * i, k));
        }
      if (const std::size_t other =
            grid.faces[side.face].diffuse_side[1 - side.side];
          other != no_index)
        std::copy_n(means(2 * i), means.row_size(), means(2 * other + 1));
    });

    const auto for_each_shared_side = [&](const auto &visit) {
      for (std::size_t n = 0; n < grid.neighbors.size(); ++n)
        for (const unsigned int f : grid.shared_faces[n])
          if (const Face &face = grid.faces[f]; face.is_diffuse)
            visit(n, std::min(face.diffuse_side[0], face.diffuse_side[1]));
    };
    Communicator::Messages messages(grid.neighbors.size());
    for_each_shared_side([&](const std::size_t n, const std::size_t i) {
      messages[n].insert(
        messages[n].end(), means(2 * i), means(2 * i) + means.row_size());
    });
    if (!resistances.empty())
      messages = grid.ranks.exchange(grid.neighbors, messages);
    std::vector<std::size_t> n_read(messages.size());
    for_each_shared_side([&](const std::size_t n, const std::size_t i) {
      std::copy_n(&messages[n][n_read[n]++ * means.row_size()],
                  means.row_size(),
                  means(2 * i + 1));
    });
    return means;
  }

  void
  Interfaces::emit(const FaceTemperatures *theta,
                   const ConstFaceValues   outflows,
                   const FaceValues        emitted) const
  {
    parallel_for(inflows.size(), [&](const std::size_t i) {
      const Face           &face  = grid.faces[inflows[i].face];
      const unsigned int    end   = grid.end_of(face, inflows[i].side);
      const InterfaceTable &table = *table_of_side[i];
      const FrequencyBins  &cut   = table.bins;

      std::vector<double> own, other;
      for (unsigned int k = 0; k < emitted.n_points; ++k)
        {
          own.assign(cut.size(), 0);
          other.assign(cut.size(),
                       theta == nullptr ?
                         0 :
                         (inflows[i].side == 0 ? 1 : -1) *
                           theta->difference(inflows[i].face, k));
          for (const FrequencyBins::Share &part : cut.shares[end])
            own[part.bin] += part.weight * outflows(2 * i, k)[part.mode];
          for (const FrequencyBins::Share &part : cut.shares[1 - end])
            other[part.bin] += part.weight * outflows(2 * i + 1, k)[part.mode];

          for (const auto &[mode, bin, share, weight] : cut.shares[end])
            emitted(i, k)[mode] +=
              share * (own[bin] + table.by_bin[bin] / cut.fluxes[end][bin] *
                                    (other[bin] - own[bin]));
        }
    });
  }

  void
  Interfaces::reflect(const ConstFaceValues face_fluxes,
                      const FaceValues      lagged) const
  {
    emit(nullptr, mean_outflows(face_fluxes), lagged);
  }

  void
  Interfaces::residual(const FaceTemperatures &theta,
                       const ConstFaceValues   lagged,
                       const ConstFaceValues   face_fluxes,
                       const FaceValues        residual) const
  {
    emit(&theta, mean_outflows(face_fluxes), residual);
    subtract_given(phase_space, theta, lagged, residual);
  }

  void
  Interfaces::add_heat_flows(const FaceTemperatures &theta,
                             const ConstFaceValues   face_fluxes,
                             std::vector<double>    &flows) const
  {
    const FaceArray outflows = mean_outflows(face_fluxes),
                    emitted  = phase_space.face_array(inflows.size());
    emit(&theta, outflows, emitted);
    for (std::size_t i = 0; i < inflows.size(); ++i)
      for (unsigned int k = 0; k < emitted.n_points; ++k)
        {
          const LaggedInflow &inflow  = inflows[i];
          const auto          weights = as_vector(inflow.served->flux_weights);
          const FacePoint    &point   = grid.point(inflow.face, k);
          flows[2 * inflow.face + inflow.side] +=
            inflow.flux_at(point.normal) * point.weight *
            weights.dot(as_vector(emitted(i, k), weights.size()) -
                        as_vector(outflows(2 * i, k), weights.size()));
        }
  }
} // namespace PhononGSIS::detail
