#include <phonon_gsis/base/errors.h>

#include "app/exit_status.h"
#include "support/communicator.h"

#include <chrono>
#include <iostream>
#include <thread>

namespace PhononGSIS::detail
{
  namespace
  {
    Verdict
    own_verdict(const std::function<Verdict()> &work)
    {
      try
        {
          return work();
        }
      catch (const InputError &error)
        {
          return {ExitStatus::bad_input,
                  (error.entry.empty() ? "" : error.entry + ": ") +
                    error.what()};
        }
      catch (const std::bad_alloc &)
        {
          return {ExitStatus::failure,
                  "out of memory. Use fewer cells, directions or modes, or a "
                  "lower degree."};
        }
      catch (const std::exception &error)
        {
          return {ExitStatus::failure, error.what()};
        }
      catch (...)
        {
          return {ExitStatus::failure,
                  "a library failed without giving a reason."};
        }
    }

    /**
     * Wait until all ranks get here. A rank that @p has_failed may have left
     * the others waiting for it elsewhere, so it gives up after some seconds,
     * and gets false.
     */
    bool
    meet(const Communicator &ranks, const bool has_failed)
    {
      if (ranks.size() == 1)
        return true;

      // Higher ranks wait longer, so that one rank speaks and ends the others.
      using Clock = std::chrono::steady_clock;
      const auto deadline =
        Clock::now() + std::chrono::seconds(5 + 3 * ranks.rank());
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Ibarrier(ranks.mpi(), &request);
      for (int all_here = 0;
           MPI_Test(&request, &all_here, MPI_STATUS_IGNORE), all_here == 0;
           std::this_thread::yield())
        if (has_failed && Clock::now() > deadline)
          return false;
      return true;
    }
  } // namespace

  Verdict
  verdict_of(const Communicator &ranks, const std::function<Verdict()> &work)
  {
    // No unfinished work can be pending on this copy of the ranks.
    const Communicator world = ranks.split(0);

    Verdict    verdict    = own_verdict(work);
    const bool has_failed = verdict.status == ExitStatus::bad_input ||
                            verdict.status == ExitStatus::failure;
    if (!meet(world, has_failed))
      {
        std::cerr << "Error: " << verdict.message << std::endl;
        MPI_Abort(world.mpi(), static_cast<int>(verdict.status));
      }

    std::string told = static_cast<char>(verdict.status) + verdict.message;
    world.broadcast(told,
                    static_cast<unsigned int>(
                      world.min(has_failed ? world.rank() : world.size())) %
                      world.size());
    return {static_cast<ExitStatus>(told[0]), told.substr(1)};
  }
} // namespace PhononGSIS::detail
