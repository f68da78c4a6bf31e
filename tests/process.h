#pragma once

#include "program_fixture.h"

namespace PhononGSIS::Testing
{
  /** Runs the program as a process of its own, on case.prm in the test's
   * directory. */
  class ProcessTest : public ProgramTest
  {
  protected:
    /** Start it after the words of @p launcher; the extras are as for run(). */
    void
    start(const std::vector<std::string> &launcher,
          const std::vector<std::string> &extras);

    void
    send(int signal) const;

    /** The exit status, or minus the signal that ended it. It is killed after
     * two minutes. */
    int
    wait();

    int
    launch(const std::vector<std::string> &launcher,
           const std::vector<std::string> &extras);

    /** Wait until the program has written this file of the output directory. */
    void
    await_file(const std::string &name) const;

    static std::vector<std::string>
    mpirun(unsigned int n_ranks);

  private:
    int child = 0;
  };
} // namespace PhononGSIS::Testing
