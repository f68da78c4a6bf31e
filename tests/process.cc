#include "process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

namespace PhononGSIS::Testing
{
  namespace
  {
    /** Whether @p is_done comes true within two minutes. */
    bool
    poll(const std::function<bool()> &is_done)
    {
      for (unsigned int milliseconds = 0; milliseconds < 120'000;
           ++milliseconds, usleep(1000))
        if (is_done())
          return true;
      return false;
    }
  } // namespace

  void
  ProcessTest::start(const std::vector<std::string> &launcher,
                     const std::vector<std::string> &extras)
  {
    std::vector<std::string> words = launcher;
    words.emplace_back(PHONON_GSIS_PROGRAM);
    for (const std::string &argument :
         arguments_for(directory.path / "case.prm", extras))
      words.push_back(argument);
    std::vector<char *> pointers(words.size() + 1);
    std::transform(words.begin(),
                   words.end(),
                   pointers.begin(),
                   [](std::string &word) { return word.data(); });

    // If this process has started MPI, its variables must not reach another
    // mpirun.
    std::vector<char *> environment;
    for (char **variable = environ; *variable != nullptr; ++variable)
      if (const std::string name(*variable); name.rfind("OMPI_", 0) != 0 &&
                                             name.rfind("PMIX_", 0) != 0 &&
                                             name.rfind("ORTE_", 0) != 0)
        environment.push_back(*variable);
    environment.push_back(nullptr);

    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(
      &streams, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&streams,
                                     STDOUT_FILENO,
                                     (directory.path / "stdout").c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    posix_spawn_file_actions_addopen(&streams,
                                     STDERR_FILENO,
                                     (directory.path / "stderr").c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC,
                                     0600);
    const int error = posix_spawnp(&child,
                                   pointers[0],
                                   &streams,
                                   nullptr,
                                   pointers.data(),
                                   environment.data());
    posix_spawn_file_actions_destroy(&streams);
    if (error != 0)
      throw std::runtime_error("cannot start " + words[0]);
  }

  void
  ProcessTest::send(const int signal) const
  {
    kill(child, signal);
  }

  int
  ProcessTest::wait()
  {
    int status = 0;
    if (!poll([&] { return waitpid(child, &status, WNOHANG) != 0; }))
      {
        ADD_FAILURE() << "the program hangs";
        send(SIGKILL);
        waitpid(child, &status, 0);
      }
    out    = contents(directory.path / "stdout");
    errors = contents(directory.path / "stderr");
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  }

  int
  ProcessTest::launch(const std::vector<std::string> &launcher,
                      const std::vector<std::string> &extras)
  {
    start(launcher, extras);
    return wait();
  }

  void
  ProcessTest::await_file(const std::string &name) const
  {
    EXPECT_TRUE(poll([&] { return exists(output / name); })) << name;
  }

  std::vector<std::string>
  ProcessTest::mpirun(const unsigned int n_ranks)
  {
    std::vector<std::string> words = {"mpirun",
                                      "-n",
                                      std::to_string(n_ranks),
                                      "--oversubscribe",
                                      "--mca",
                                      "mpi_yield_when_idle",
                                      "1"};
    if (geteuid() == 0)
      words.emplace_back("--allow-run-as-root");
    return words;
  }
} // namespace PhononGSIS::Testing
