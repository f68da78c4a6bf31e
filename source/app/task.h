#pragma once

#include <phonon_gsis/base/log.h>
#include <phonon_gsis/base/registry.h>

#include "output/json.h"
#include "output/output_directory.h"
#include "support/cache.h"

namespace PhononGSIS::detail
{
  /**
   * What a parameter file asks for. Making one reads and checks all its input.
   */
  class Task
  {
  public:
    // NOLINTNEXTLINE(bugprone-exception-escape): freeing a Json allocates.
    struct Outcome
    {
      Json summary;

      /** Why the task did not converge; empty if it did. */
      std::string failure;
    };

    virtual ~Task() = default;

    /** Say what will be done; @p in_detail for --check. */
    virtual void
    describe(bool in_detail, Log &log) const = 0;

    /** Take up the directory's checkpoint. Returns whether there is one. */
    virtual bool
    resume(const OutputDirectory & /*directory*/, Log & /*log*/)
    {
      return false;
    }

    /** After that: whether the task goes on with this file of the earlier run. */
    virtual bool
    keeps(const std::string & /*name*/) const
    {
      return false;
    }

    /** Do the work, and write the task's own files. */
    virtual Outcome
    run(const OutputDirectory &directory, Log &log) = 0;
  };

  /** The choices for the entry `Task`. */
  Registry<std::unique_ptr<Task>(const Parameters &, const Resources &, Log &)>
    &
    tasks();

  /** The task of a parameter file. Its InputErrors name the file and line. */
  std::unique_ptr<Task>
  make_task(const Parameters &prm, const Resources &resources, Log &log);

  /** A @p remark is lines of comment. */
  void
  write_parameters(const Parameters      &prm,
                   const OutputDirectory &directory,
                   const std::string     &remark = "");

  /** Whether a file of an earlier run in the @p directory is this one's mesh, and so must stay. */
  bool
  is_input(const std::string     &name,
           const Parameters      &prm,
           const OutputDirectory &directory);

  /** Write log.txt and, last of all, summary.json. */
  void
  write_summary(Json                   summary,
                const std::string     &failure,
                const OutputDirectory &directory,
                const Log             &log);

  /**
   * Clear the directory, run a task, and write the files that every run has.
   */
  Task::Outcome
  run_task(Task                        &task,
           const Parameters            &prm,
           bool                         resume,
           const OutputDirectory       &directory,
           Log                         &log,
           const std::function<void()> &before_summary);

  /** Every entry that the program knows, with its default. */
  Parameters
  declare_parameters();
} // namespace PhononGSIS::detail
