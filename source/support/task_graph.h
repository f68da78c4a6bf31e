#pragma once

#include <functional>
#include <map>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * Tasks that wait for each other, to be run on the threads again and again.
   *
   * Each task belongs to a chain, whose tasks run in the order in which they
   * were added. So a chain may add to sums of its own, and these get the same
   * bits whichever threads do the work.
   *
   * A free thread takes the task that has the longest path of work behind it.
   * A slowed core thus gets less to do. TBB's flow graph steals work without
   * regard to that, and would leave three equal chains to take two turns on two threads.
   */
  class TaskGraph
  {
  public:
    /** Tasks are numbered as they come. The @p work is in any unit. */
    void
    add(unsigned int chain, double work, std::vector<unsigned int> awaited);

    /**
     * Call @p work(task, worker) for each task. A worker's number is below thread_count(),
     * and it does one task at a time.
     */
    void
    run(const std::function<void(unsigned int, unsigned int)> &work) const;

    /** All work over that of the longest path: how many threads are of use. */
    double
    parallelism() const;

  private:
    class Run;

    struct Task
    {
      double                    work;
      unsigned int              n_awaited, next_in_chain;
      std::vector<unsigned int> followers;
    };

    /** For each task: the work along the longest path that starts with it. */
    std::vector<double>
    path_lengths() const;

    std::vector<Task>                    tasks;
    std::map<unsigned int, unsigned int> last_in_chain;
  };
} // namespace PhononGSIS::detail
