#include "benchmark.h"
#include "support/stopwatch.h"
#include "support/text.h"

#include <algorithm>
#include <iostream>
#include <limits>
#include <map>
#include <set>

namespace PhononGSIS::Benchmark
{
  using namespace detail;

  double
  best_seconds(const unsigned int           repetitions,
               const std::function<void()> &work)
  {
    double best = std::numeric_limits<double>::infinity();
    for (unsigned int i = 0; i < repetitions; ++i)
      {
        const Stopwatch watch;
        work();
        best = std::min(best, watch.seconds());
      }
    return best;
  }

  void
  report(const std::string &what, const double value, const std::string &unit)
  {
    std::cout << left_aligned(what, 58)
              << right_aligned(rounded(value, value < 1000 ? 3 : 4), 10) << "  "
              << unit << std::endl;
  }

  void
  report_at_most(const std::string &what,
                 const double       value,
                 const double       target)
  {
    report(what,
           value,
           concat("at most ", target, value <= target ? "" : ": MISSED"));
  }

  void
  report_at_least(const std::string &what,
                  const double       value,
                  const double       target)
  {
    report(what,
           value,
           concat("at least ", target, value >= target ? "" : ": MISSED"));
  }
} // namespace PhononGSIS::Benchmark

int
main(const int argc, const char *const *argv)
{
  using namespace PhononGSIS::Benchmark;
  std::map<std::string, std::string> paths = {{"--giftbte", ""},
                                              {"--giftbte-data", ""},
                                              {"--baseline", ""},
                                              {"--graphite", ""},
                                              {"--silicon", ""}};
  std::set<std::string>              chosen;
  for (int i = 1; i < argc; ++i)
    if (const std::string word = argv[i]; paths.count(word) > 0 && i + 1 < argc)
      paths[word] = std::filesystem::absolute(argv[++i]);
    else
      chosen.insert(word);

  // The last three run in this process, and children would inherit their memory as their peak.
  const std::vector<std::pair<std::string, std::function<void()>>> parts = {
    {"counts", measure_counts},
    {"loops", measure_loops},
    {"rest", measure_rest},
    {"growth", measure_growth},
    {"ranks", measure_ranks},
    {"multigrid", measure_multigrid},
    {"trilinos", measure_trace_solvers},
    {"crystals", [&] { measure_crystals(paths["--graphite"]); }},
    {"device", [&] { measure_device(paths["--silicon"]); }},
    {"accuracy", measure_accuracy},
    {"baseline", [&] { measure_baseline(paths["--baseline"]); }},
    {"peer",
     [&] { measure_peer(paths["--giftbte"], paths["--giftbte-data"]); }},
    {"examples", [&] { measure_peer_examples(paths["--giftbte"]); }},
    {"cells", measure_cells},
    {"sweep", measure_sweep},
    {"threads", measure_threads}};
  if (chosen.size() != std::size_t(std::count_if(
                         parts.begin(), parts.end(), [&](const auto &part) {
                           return chosen.count(part.first) > 0;
                         })))
    {
      std::cerr << "Usage: benchmark ";
      for (const auto &part : parts)
        std::cerr << '[' << part.first << "] ";
      std::cerr << "[--baseline BINARY] [--graphite FOLDER] [--silicon FILE] "
                   "[--giftbte BINARY --giftbte-data FOLDER]\n";
      return 1;
    }

  try
    {
      for (const auto &[name, measure] : parts)
        if (chosen.empty() || chosen.count(name) > 0)
          {
            std::cout << '\n' << name << '\n';
            measure();
          }
    }
  catch (const std::exception &error)
    {
      std::cerr << "Error: " << error.what() << '\n';
      return 3;
    }
}
