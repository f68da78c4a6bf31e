#pragma once

#include "base/stopwatch.h"
#include "driver/checkpoint_file.h"
#include "driver/discretized_problem.h"
#include "iteration/checkpoints.h"

namespace PhononGSIS::detail
{
  /** Numbers enter these in single precision, which any machine gets the same.
   */
  std::uint32_t
  checksum_of(const Material &material);

  /** Of the first rank's mesh, on all ranks. */
  std::uint32_t
  checksum_of(const Mesh &mesh);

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

    /** Read the directory's checkpoint. Returns its sweeps, or 0 if there is
     * none. */
    std::size_t
    load();

    void
    restore(const SweepMap &map, State &x, Convergence &convergence) override;

    bool
    is_due() const override;

    void
    save(const SweepMap    &map,
         const State       &x,
         const Convergence &convergence) override;

  private:
    /** The cell; for an inlet also its face, and the mean of its directions. */
    using Key = std::array<double, 5>;

    /** Call @p visit with each key, and the places in the state of its values.
     */
    void
    for_each_block(
      const SweepMap &map,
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
