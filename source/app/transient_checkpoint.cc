#include <phonon_gsis/base/errors.h>

#include "app/solve_checkpoints.h"
#include "app/transient_checkpoint.h"

namespace PhononGSIS::detail
{
  namespace
  {
    /** The two sweeps store g in different bases, and the history has its columns. */
    Identity
    transient_identity(const Parameters         &prm,
                       const DiscretizedProblem &discretized)
    {
      Identity identity = identity_of(prm, discretized);
      identity["kind of sweep, signal or Fourier comparison"] =
        checksum_of_entries(prm, [](const std::string &entry) {
          return entry == "Solver/Sweep" || entry == "Output/Signal" ||
                 entry == "Output/Fourier comparison";
        });
      return identity;
    }

    template <typename Visit>
    void
    for_each_number(Transient &run, const Visit &visit)
    {
      for (unsigned int *const count : {&run.output,
                                        &run.level,
                                        &run.n_steps,
                                        &run.n_rejected,
                                        &run.step.n_factorizations})
        visit(*count);
      for (double *const number :
           {&run.time, &run.jump_time, &run.stop_time, &run.step.largest_norm})
        visit(*number);
      for (Transient::Model &model : run.models)
        for (double *const number :
             {&model.energy_in, &model.turnover, &model.lowest, &model.highest})
          visit(*number);
    }

    /** A cell's values in one of the arrays: the fields first, and then the directions. */
    class Blocks
    {
    public:
      Blocks(const Grid &grid, Transient &run)
        : grid(grid)
        , g(run.step.g)
        , arrays{&run.step.reference}
      {
        for (Transient::Model &model : run.models)
          arrays.insert(arrays.end(), {&model.now.theta, &model.slope});
        n_fields = arrays.size();
        for (std::vector<double> &direction : run.step.g.values)
          arrays.push_back(&direction);
      }

      /** The place and the number of the values; none if this rank lacks the array. */
      std::pair<double *, std::size_t>
      operator()(const unsigned int cell, const std::size_t array) const
      {
        if (arrays[array]->empty())
          return {nullptr, 0};
        if (array < n_fields)
          return {arrays[array]->data() + grid.cells[cell].first_dof,
                  grid.operators_of(cell).n_dofs};
        return {arrays[array]->data() + g.first[cell],
                g.first[cell + 1] - g.first[cell]};
      }

      std::size_t
      n_arrays() const
      {
        return arrays.size();
      }

    private:
      const Grid                        &grid;
      const Distribution                &g;
      std::vector<std::vector<double> *> arrays;
      std::size_t                        n_fields;
    };
  } // namespace

  void
  save_checkpoint(const Parameters         &prm,
                  const DiscretizedProblem &p,
                  const OutputDirectory    &directory,
                  Transient                &transient,
                  const History            &history)
  {
    RecordWriter own;
    if (directory.ranks.rank() == 0)
      {
        for_each_number(transient,
                        [&](const double number) { own.add(number); });
        own.add(history.csv);
        own.add(history.data_sets);
        own.add(transient.models[0].slope.empty() ? 0 : 1);
        add_history(transient.step.convergence.history, own);
      }

    const Blocks blocks(p.grid, transient);
    for (unsigned int cell = 0; cell < p.grid.cells.size(); ++cell)
      for (std::size_t array = 0; array < blocks.n_arrays(); ++array)
        if (const auto [values, count] = blocks(cell, array); count > 0)
          {
            own.add(
              std::array<double, 3>{
                {double(p.discretization.coarse_cell_id(cell)),
                 double(array),
                 double(count)}}
                .data(),
              3);
            own.add(values, count);
          }
    write_checkpoint(directory, transient_identity(prm, p), std::move(own));
  }

  bool
  load_checkpoint(const Parameters         &prm,
                  const DiscretizedProblem &p,
                  const OutputDirectory    &directory,
                  Transient                &transient,
                  History                  &history)
  {
    std::map<double, unsigned int> own_cells;
    for (unsigned int cell = 0; cell < p.grid.cells.size(); ++cell)
      own_cells[p.discretization.coarse_cell_id(cell)] = cell;

    const bool is_there = read_checkpoint(
      directory, transient_identity(prm, p), [&](RecordReader &in) {
        for_each_number(transient, [&](auto &number) {
          number = std::is_integral_v<std::decay_t<decltype(number)>> ?
                     in.index(no_index) :
                     in.number();
        });
        history.csv           = in.text();
        history.data_sets     = in.text();
        const bool has_slopes = in.index(1) == 1;
        for (Transient::Model &model : transient.models)
          model.slope.resize(has_slopes ? p.grid.n_dofs : 0);
        transient.step.convergence.history = read_history(in);

        const Blocks blocks(p.grid, transient);
        while (!in.at_end())
          {
            const auto                cell   = own_cells.find(in.number());
            const std::size_t         array  = in.index(blocks.n_arrays() - 1);
            const std::vector<double> values = in.numbers(in.index(no_index));
            if (cell == own_cells.end())
              continue;
            const auto [place, count] = blocks(cell->second, array);
            std::copy_n(values.begin(), std::min(count, values.size()), place);
          }
      });
    if (is_there)
      transient.restart();
    return is_there;
  }
} // namespace PhononGSIS::detail
