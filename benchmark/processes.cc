#include "benchmark.h"
#include "support/stopwatch.h"
#include "support/temporary_directory.h"

#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace PhononGSIS::Benchmark
{

  Cost
  run_command(const std::vector<std::string> &command,
              const std::filesystem::path    &directory)
  {
    std::vector<char *> words;
    words.reserve(command.size() + 1);
    for (const std::string &word : command)
      words.push_back(const_cast<char *>(word.c_str()));
    words.push_back(nullptr);

    const detail::Stopwatch watch;
    const pid_t             child = fork();
    if (child == 0)
      {
        const int output =
          chdir(directory.c_str()) == 0 ? creat("output.txt", 0644) : -1;
        if (dup2(output, STDOUT_FILENO) >= 0)
          execvp(words[0], words.data());
        _exit(127);
      }
    int    status = 0;
    rusage usage{};
    if (wait4(child, &status, 0, &usage) < 0 || status != 0)
      throw std::runtime_error(command[0] + " failed");
    return {watch.seconds(), 1024. * usage.ru_maxrss};
  }

  Run
  run_case(const std::string &name,
           const Settings    &settings,
           const unsigned int n_ranks,
           const std::string &program)
  {
    std::vector<std::string> command;
    if (n_ranks > 1)
      command = {"mpirun", "-n", std::to_string(n_ranks)};
    if (n_ranks > 1 && geteuid() == 0)
      command.emplace_back("--allow-run-as-root");
    command.insert(command.end(),
                   {program,
                    PHONON_GSIS_SOURCE_DIR "/prm/" + name + ".prm",
                    "--set",
                    "Study/Vary="});
    if (std::none_of(
          settings.begin(), settings.end(), [](const std::string &s) {
            return s.rfind("--threads", 0) == 0;
          }))
      command.emplace_back("--threads=1");
    if (program == PHONON_GSIS_PROGRAM)
      command.emplace_back("--set=Discretization/Estimate error=false");
    for (const std::string &setting : settings)
      command.push_back(setting.rfind("--", 0) == 0 ? setting :
                                                      "--set=" + setting);

    const detail::TemporaryDirectory directory;
    Run                  run{run_command(command, directory.path), {}};
    const nlohmann::json summary =
      nlohmann::json::parse(
        std::ifstream(directory.path / "output" / "summary.json"))
        .flatten();
    for (const auto &[pointer, value] : summary.items())
      if (value.is_number())
        {
          std::string key = pointer.substr(1);
          std::replace(key.begin(), key.end(), '/', '.');
          run.summary[key] = value;
        }
    return run;
  }

  Run
  best_run(const unsigned int repetitions,
           const std::string &name,
           const Settings    &settings,
           const unsigned int n_ranks)
  {
    Run best = run_case(name, settings, n_ranks);
    for (unsigned int i = 1; i < repetitions; ++i)
      if (const Run run = run_case(name, settings, n_ranks);
          run["seconds.total"] < best["seconds.total"])
        best = run;
    return best;
  }

  double
  idle_bytes(const unsigned int n_ranks)
  {
    return run_case("paper_coefficients", {}, n_ranks).bytes;
  }
} // namespace PhononGSIS::Benchmark
