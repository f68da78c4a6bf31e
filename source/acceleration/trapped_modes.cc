#include "acceleration/trapped_modes.h"
#include "discretization/connected_parts.h"
#include "materials/coefficients.h"

#include <Eigen/SparseCholesky>

namespace PhononGSIS::detail
{

  struct TrappedModes::Factors
    : Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>
  {};

  TrappedModes::~TrappedModes() = default;

  TrappedModes::TrappedModes(const TransportOperator &transport,
                             const Walls             &walls,
                             const Interfaces        &interfaces)
    : transport(transport)
    , grid(transport.phase_space.grid)
    , walls(walls)
    , interfaces(interfaces)
    , width(transport.phase_space.media.width)
    , share(inflow_share(transport.phase_space.media[0]))
  {
    if (std::none_of(
          interfaces.nominal.begin(),
          interfaces.nominal.end(),
          [](const auto &table) { return table && table->bins.size() > 1; }))
      return;

    find_pieces(walls);
    if (std::vector<double> losses; set_losses(losses))
      {
        find_links();
        factorize(losses);
      }
  }

  void
  TrappedModes::find_pieces(const Walls &walls)
  {
    const ConnectedParts parts(
      grid, [](const Face &face) { return face.is_diffuse; });
    piece_of_cell = parts.of_cell;

    // A row for each piece, with the members of a Piece.
    Matrix sums = Matrix::Zero(parts.first_cells.size(), 5);
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      {
        sums(piece_of_cell[cell], 0) +=
          cell == parts.first_cells[piece_of_cell[cell]] ?
            grid.cells[cell].region :
            0;
        sums(piece_of_cell[cell], 1) += grid.operators_of(cell).volume;
      }
    for (const auto &[face, side] : grid.diffuse_sides)
      sums(piece_of_cell[grid.faces[face].cell[side]], 2) += grid.area(face);
    for (const Walls::Wall &wall : walls.all)
      sums(piece_of_cell[grid.faces[wall.face].cell[0]],
           wall.absorbs() ? 3 : 4) +=
        (1 - wall.specularity) * grid.area(wall.face);
    grid.ranks.sum(sums.data(), sums.size());

    for (Eigen::Index i = 0; i < sums.rows(); ++i)
      pieces.push_back(
        {unsigned(sums(i, 0)), sums(i, 1), sums(i, 2), sums(i, 3), sums(i, 4)});
  }

  void
  TrappedModes::find_links()
  {
    std::vector<double> ends(2 * grid.faces.size());
    for (const auto &[face, side] : grid.diffuse_sides)
      ends[2 * face + grid.end_of(grid.faces[face], side)] =
        piece_of_cell[grid.faces[face].cell[side]];
    grid.add_across(ends);

    for (const auto &[face, side] : grid.diffuse_sides)
      links[link_of_side.emplace_back(Link{{grid.faces[face].interface,
                                            unsigned(ends[2 * face]),
                                            unsigned(ends[2 * face + 1])}})] +=
        grid.area(face) / 2;

    std::vector<double> rows;
    for (const auto &[link, area] : std::exchange(links, {}))
      rows.insert(rows.end(),
                  {double(link[0]), double(link[1]), double(link[2]), area});
    rows = grid.ranks.all_gather(rows);
    for (std::size_t i = 0; i < rows.size(); i += 4)
      links[{
        {unsigned(rows[i]), unsigned(rows[i + 1]), unsigned(rows[i + 2])}}] +=
        rows[i + 3];
  }

  bool
  TrappedModes::set_losses(std::vector<double> &losses)
  {
    // Places that no mode uses, and modes that nothing drains, need a loss too.
    losses.assign(pieces.size() * width, 1);
    followed.resize(losses.size());
    bool is_needed = false;
    for (std::size_t i = 0; i < pieces.size(); ++i)
      {
        const Piece  &piece  = pieces[i];
        const Medium &medium = transport.phase_space.media[piece.region];
        const double  area   = piece.interface_area + piece.black_area,
                     chord   = piece.volume / (share * area);

        // A long channel between rough walls is not well mixed.
        const bool is_cavity = piece.rough_area < 10 * area;
        for (std::size_t m = 0; m < medium.modes.size(); ++m)
          {
            const double flux = medium.flux_weights[m] + 1e-100;
            losses[i * width + m] =
              flux *
              ((1e-6 + std::abs(transport.rate) / medium.modes[m].velocity) *
                 piece.volume +
               share * piece.black_area);
            followed[i * width + m] =
              is_cavity ?
                1 / (1 + std::pow(
                           chord / 2 *
                             std::abs(medium.extinction_at(transport.rate, m)),
                           2)) :
                0;
          }
        is_needed = is_needed || (piece.black_area < 0.1 * area &&
                                  medium.mean_of(&followed[i * width]) > 0.002);
      }
    return is_needed;
  }

  // Flights go from one side of a layer to the other, and do not turn around in
  // its middle. That takes most of each side's half of the ballistic resistance
  // off 1/t.
  double
  TrappedModes::conductance(const unsigned int interface,
                            const unsigned int bin) const
  {
    const auto  &fluxes = interfaces.nominal[interface]->bins.fluxes;
    const double t      = interfaces.nominal[interface]->by_bin[bin];
    return t > 0 ?
             1 / (1 / t - 0.4 * (1 / fluxes[0][bin] + 1 / fluxes[1][bin])) :
             0;
  }

  void
  TrappedModes::factorize(const std::vector<double> &losses)
  {
    using Sparse                                 = Eigen::SparseMatrix<double>;
    std::vector<double>                 diagonal = losses;
    std::vector<Eigen::Triplet<double>> entries;
    std::vector<double>                 weights;

    // A row for each mode of each piece: x - theta.
    diagonal.resize(losses.size() + pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i)
      {
        const Medium &medium = transport.phase_space.media[pieces[i].region];
        for (std::size_t m = 0; m < medium.modes.size(); ++m)
          {
            entries.emplace_back(weights.size(), i * width + m, 1);
            entries.emplace_back(weights.size(), losses.size() + i, -1);
            weights.push_back(pieces[i].volume * medium.flux_weights[m] *
                              (medium.extinction[m] + 1e-6));
          }
      }

    // Three rows for each bin of each link: X, X' and their difference.
    for (const auto &[link, area] : links)
      {
        const FrequencyBins &bins  = interfaces.nominal[link[0]]->bins;
        const std::size_t    first = weights.size();
        for (unsigned int k = 0; k < bins.size(); ++k)
          weights.insert(weights.end(),
                         {-area * bins.fluxes[0][k],
                          -area * bins.fluxes[1][k],
                          area * conductance(link[0], k)});
        for (const unsigned int end : {0, 1})
          for (const FrequencyBins::Share &part : bins.shares[end])
            {
              const std::size_t column = link[1 + end] * width + part.mode,
                                row    = first + 3 * part.bin;
              entries.emplace_back(row + end, column, part.weight);
              entries.emplace_back(
                row + 2, column, end == 0 ? part.weight : -part.weight);
              diagonal[column] -= weights[row + end] * part.weight;
            }
      }

    Sparse means(weights.size(), diagonal.size());
    means.setFromTriplets(entries.begin(), entries.end());
    Sparse matrix =
      means.transpose() * Sparse(as_vector(weights).asDiagonal() * means);
    matrix += Sparse(as_vector(diagonal).asDiagonal());
    factors = std::make_unique<Factors>();
    factors->compute(matrix);
  }

  TrappedModes::Inflow
  TrappedModes::inflow_at(const Link            &link,
                          const unsigned int     end,
                          const Eigen::VectorXd &x) const
  {
    const FrequencyBins               &bins = interfaces.nominal[link[0]]->bins;
    std::array<std::vector<double>, 2> means;
    for (const unsigned int side : {0, 1})
      {
        means[side].resize(bins.size());
        for (const FrequencyBins::Share &part : bins.shares[side])
          means[side][part.bin] +=
            part.weight * x(link[1 + side] * width + part.mode);
      }

    Inflow inflow{std::vector<double>(width)};
    for (const auto &[mode, bin, part, weight] : bins.shares[end])
      {
        const double flux =
          conductance(link[0], bin) * (means[1 - end][bin] - means[end][bin]);
        inflow.values[mode] +=
          part * (means[end][bin] + flux / (2 * bins.fluxes[end][bin]));
        inflow.heat_flux += weight * flux;
      }
    return inflow;
  }

  Eigen::VectorXd
  TrappedModes::deviations(const ConstFaceValues residual,
                           const HdgFields      &sources) const
  {
    // The modes of all pieces come first, and then their temperatures.
    std::vector<double> energies(followed.size() + pieces.size());
    double *const       thermalized = &energies[followed.size()];
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      thermalized[piece_of_cell[cell]] +=
        grid.integral(sources.cells.data(), cell);
    for (std::size_t i = 0; i < residual.n_rows; ++i)
      {
        const LaggedInflow        &inflow  = transport.inflows[i];
        const std::size_t          piece   = piece_at(inflow.face, inflow.side);
        const std::vector<double> &weights = inflow.served->flux_weights;
        for (std::size_t m = 0; m < weights.size(); ++m)
          {
            const double energy =
              inflow.flux() * weights[m] *
              grid.face_integral(inflow.face, residual(i) + m, width);
            energies[piece * width + m] += followed[piece * width + m] * energy;
            thermalized[piece] += (1 - followed[piece * width + m]) * energy;
          }
      }
    grid.ranks.sum(energies);

    Eigen::VectorXd x = factors->solve(as_vector(energies));
    for (std::size_t i = 0; i < pieces.size(); ++i)
      x.segment(i * width,
                transport.phase_space.media[pieces[i].region].modes.size())
        .array() -= x(followed.size() + i);
    return x;
  }

  void
  TrappedModes::apply(const ConstFaceValues residual,
                      const FaceValues      lagged,
                      HdgFields            &sources,
                      HeatFlows            &flows) const
  {
    const Media &media = transport.phase_space.media;

    const Eigen::VectorXd x = deviations(residual, sources);

    std::map<Link, std::array<Inflow, 2>> inflows;
    std::vector<double>                   gains(pieces.size());
    for (const auto &[link, area] : links)
      for (const unsigned int end : {0, 1})
        gains[link[1 + end]] +=
          area * (inflows[link][end] = inflow_at(link, end, x)).heat_flux;
    const auto flux_to_walls = [&](const std::size_t piece) {
      return share *
             media[pieces[piece].region].flux_of(x.data() + piece * width);
    };
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      gains[piece] -= pieces[piece].black_area * flux_to_walls(piece);
    for (unsigned int cell = 0; cell < grid.cells.size(); ++cell)
      grid.add_constant(gains[piece_of_cell[cell]] /
                          pieces[piece_of_cell[cell]].volume,
                        sources.cells.data(),
                        cell);

    const auto inflow_of = [&](const Face        &face,
                               const unsigned int side) -> const Inflow & {
      return inflows.at(
        link_of_side[face.diffuse_side[side]])[grid.end_of(face, side)];
    };
    for (std::size_t i = 0; i < grid.accounted.size(); ++i)
      if (const auto [f, side, account] = grid.accounted[i];
          grid.faces[f].is_diffuse)
        flows.boundary[i] +=
          grid.area(f) * inflow_of(grid.faces[f], side).heat_flux;
      else if (grid.faces[f].is_wall() && walls.at(f).absorbs())
        flows.boundary[i] -= grid.area(f) * flux_to_walls(piece_at(f, 0));

    for (std::size_t i = 0; i < lagged.n_rows; ++i)
      {
        const LaggedInflow &inflow = transport.inflows[i];
        const Face         &face   = grid.faces[inflow.face];
        const double *const gain =
          face.is_diffuse ?
            inflow_of(face, inflow.side).values.data() :
            x.data() + piece_at(inflow.face, inflow.side) * width;
        for (unsigned int k = 0; k < lagged.n_points; ++k)
          as_vector(lagged(i, k), width) += as_vector(gain, width);
      }
  }
} // namespace PhononGSIS::detail
