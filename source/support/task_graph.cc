#include <phonon_gsis/base/runtime.h>

#include "support/constants.h"
#include "support/parallel.h"
#include "support/task_graph.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <set>

namespace PhononGSIS::detail
{
  class TaskGraph::Run
  {
  public:
    explicit Run(const TaskGraph &graph)
      : tasks(graph.tasks)
      , lengths(graph.path_lengths())
      , n_unstarted(tasks.size())
    {
      for (unsigned int task = 0; task < tasks.size(); ++task)
        if (n_awaited.emplace_back(tasks[task].n_awaited) == 0)
          ready.insert(entry(task));
    }

    /** Note that a task is @p done, if any, and wait for another. At the end that is no_index. */
    unsigned int
    next(const unsigned int done)
    {
      std::unique_lock lock(mutex);
      if (done != no_index)
        for (const unsigned int follower : tasks[done].followers)
          if (--n_awaited[follower] == 0)
            ready.insert(entry(follower));

      change.wait(lock, [&] { return !ready.empty() || n_unstarted == 0; });
      if (n_unstarted == 0)
        return no_index;

      const unsigned int task =
        choose(done == no_index ? no_index : tasks[done].next_in_chain);
      ready.erase(entry(task));
      if (--n_unstarted == 0)
        change.notify_all();
      else if (!ready.empty())
        change.notify_one();
      return task;
    }

    void
    cancel()
    {
      const std::lock_guard lock(mutex);
      n_unstarted = 0;
      change.notify_all();
    }

  private:
    std::pair<double, unsigned int>
    entry(const unsigned int task) const
    {
      return {-lengths[task], task};
    }

    /** A chain's data are in its thread's cache, so the thread stays with it unless it is far ahead. */
    unsigned int
    choose(const unsigned int at_hand) const
    {
      const unsigned int urgent = ready.begin()->second;
      return at_hand != no_index && ready.count(entry(at_hand)) > 0 &&
                 3 * lengths[at_hand] >= 2 * lengths[urgent] ?
               at_hand :
               urgent;
    }

    const std::vector<Task>  &tasks;
    const std::vector<double> lengths;

    std::mutex                                mutex;
    std::condition_variable                   change;
    std::vector<unsigned int>                 n_awaited;
    std::set<std::pair<double, unsigned int>> ready;
    std::size_t                               n_unstarted;
  };

  void
  TaskGraph::add(const unsigned int        chain,
                 const double              work,
                 std::vector<unsigned int> awaited)
  {
    const unsigned int task = tasks.size();
    if (const auto last = last_in_chain.find(chain);
        last != last_in_chain.end())
      tasks[awaited.emplace_back(last->second)].next_in_chain = task;
    last_in_chain[chain] = task;

    std::sort(awaited.begin(), awaited.end());
    awaited.erase(std::unique(awaited.begin(), awaited.end()), awaited.end());
    for (const unsigned int earlier : awaited)
      tasks.at(earlier).followers.push_back(task);
    tasks.push_back(
      {work, static_cast<unsigned int>(awaited.size()), no_index, {}});
  }

  std::vector<double>
  TaskGraph::path_lengths() const
  {
    std::vector<double> lengths(tasks.size());
    for (std::size_t task = tasks.size(); task-- > 0;)
      {
        for (const unsigned int follower : tasks[task].followers)
          lengths[task] = std::max(lengths[task], lengths[follower]);
        lengths[task] += tasks[task].work;
      }
    return lengths;
  }

  double
  TaskGraph::parallelism() const
  {
    const std::vector<double> lengths = path_lengths();
    double                    all     = 0;
    for (const Task &task : tasks)
      all += task.work;
    return tasks.empty() ?
             1 :
             all / *std::max_element(lengths.begin(), lengths.end());
  }

  // A worker waits only while another is at work, so the workers need not all run at once.
  void
  TaskGraph::run(
    const std::function<void(unsigned int, unsigned int)> &work) const
  {
    Run progress(*this);
    parallel_for(std::min<std::size_t>(thread_count(), last_in_chain.size()),
                 [&](const std::size_t worker) {
                   try
                     {
                       for (unsigned int task = progress.next(no_index);
                            task != no_index;
                            task = progress.next(task))
                         work(task, worker);
                     }
                   catch (...)
                     {
                       progress.cancel();
                       throw;
                     }
                 });
  }
} // namespace PhononGSIS::detail
