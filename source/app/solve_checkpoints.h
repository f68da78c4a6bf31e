#pragma once

#include "app/checkpoint_file.h"
#include "solvers/checkpoints.h"
#include "solvers/discretized_problem.h"
#include "support/stopwatch.h"

#include <set>

namespace PhononGSIS::detail
{
  /**
   * Numbers enter these in single precision, which any machine gets the same.
   */
  std::uint32_t
  checksum_of(const Material &material);

  /** Of the first rank's mesh, on all ranks. */
  std::uint32_t
  checksum_of(const Mesh &mesh, const Communicator &ranks);

  /** Of the problem that a checkpoint belongs to. */
  Identity
  identity_of(const Parameters &prm, const DiscretizedProblem &discretized);

  void
  add_history(const std::vector<Convergence::Sweep> &history,
              RecordWriter                          &out);

  std::vector<Convergence::Sweep>
  read_history(RecordReader &in);

  /**
   * A solve's checkpoints. They name each value by its cell in the whole mesh,
   * so any number of ranks can read them.
   */
  class SolveCheckpoints : public Checkpoints
  {
  public:
    static void
    declare_parameters(Parameters &prm);

    SolveCheckpoints(const Parameters         &prm,
                     const DiscretizedProblem &discretized,
                     OutputDirectory           directory);

    /**
     * Read the directory's checkpoint. Returns its sweeps, or 0 if there is
     * none.
     */
    std::size_t
    load();

    void
    restore(const TransportOperator &transport,
            State                   &x,
            Convergence             &convergence) override;

    bool
    is_due() const override;

    void
    save(const TransportOperator &transport,
         const State             &x,
         const Convergence       &convergence) override;

  private:
    /**
     * The cell; for a lagged inflow also its face, and the mean of its
     * directions.
     */
    using Key = std::array<double, 5>;

    /**
     * Call @p visit with each key, and the places in the state of its values.
     */
    void
    for_each_block(
      const TransportOperator &transport,
      const std::function<void(const Key &, const std::vector<std::size_t> &)>
        &visit) const;

    const Parameters         &prm;
    const DiscretizedProblem &discretized;
    const OutputDirectory     directory;

    Stopwatch since_saving;

    std::vector<Convergence::Sweep>    history;
    std::map<Key, std::vector<double>> blocks;
  };
} // namespace PhononGSIS::detail
