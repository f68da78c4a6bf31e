#include <phonon_gsis/base/errors.h>

#include "driver/exit_status.h"

namespace PhononGSIS::detail
{
  Verdict
  verdict_of(const std::function<Verdict()> &work)
  {
    try
      {
        return work();
      }
    catch (const InputError &error)
      {
        return {ExitStatus::bad_input,
                (error.entry.empty() ? "" : error.entry + ": ") + error.what()};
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
} // namespace PhononGSIS::detail
