#include <phonon_gsis/base/errors.h>

#include "base/communicator.h"
#include "driver/exit_status.h"

#include <iostream>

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

  } // namespace

  Verdict
  verdict_of(const std::function<Verdict()> &work)
  {
    Verdict    verdict    = own_verdict(work);
    const bool has_failed = verdict.status == ExitStatus::bad_input ||
                            verdict.status == ExitStatus::failure;
    if (!meet_all_ranks(has_failed))
      {
        std::cerr << "Error: " << verdict.message << std::endl;
        abort_all_ranks(static_cast<int>(verdict.status));
      }

    const Communicator &world = Communicator::world();
    std::string told = static_cast<char>(verdict.status) + verdict.message;
    world.broadcast(told,
                    static_cast<unsigned int>(
                      world.min(has_failed ? world.rank() : world.size())) %
                      world.size());
    return {static_cast<ExitStatus>(told[0]), told.substr(1)};
  }
} // namespace PhononGSIS::detail
