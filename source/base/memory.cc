#include "base/memory.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>
#include <string>

namespace PhononGSIS::detail
{
  namespace
  {
    struct Usage
    {
      Usage()
      {
        double shared = 0, text = 0, library = 0;
        std::ifstream("/proc/self/statm") >> mapped >> resident >> shared >>
          text >> library >> data;
        for (double *pages : {&mapped, &resident, &data})
          *pages *= sysconf(_SC_PAGESIZE);
      }

      double mapped = 0, resident = 0, data = 0;
    };

    /** The least limit of this process's control group and of those above it.
     */
    double
    control_group_limit(double least)
    {
      std::ifstream groups("/proc/self/cgroup");
      for (std::string line; std::getline(groups, line);)
        {
          const bool is_unified = line.rfind("0::", 0) == 0;
          if (!is_unified && line.find(":memory:") == std::string::npos)
            continue;
          for (std::string group = line.substr(line.rfind(':') + 1);;
               group.resize(group.rfind('/')))
            {
              const std::string file =
                is_unified ?
                  "/sys/fs/cgroup" + group + "/memory.max" :
                  "/sys/fs/cgroup/memory" + group + "/memory.limit_in_bytes";
              if (double limit = 0; std::ifstream(file) >> limit)
                least = std::min(least, limit);
              if (group.find('/') == std::string::npos)
                break;
            }
        }
      return least;
    }
  } // namespace

  double
  usable_memory()
  {
    static const Usage idle;
    double usable = control_group_limit(1. * sysconf(_SC_PHYS_PAGES) *
                                        sysconf(_SC_PAGESIZE)) -
                    idle.resident;
    for (const auto &[resource, used] :
         {std::pair{RLIMIT_AS, idle.mapped}, {RLIMIT_DATA, idle.data}})
      if (rlimit limit{};
          getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        usable = std::min(usable, limit.rlim_cur - used);
    return std::max(usable, 0.);
  }

  void
  prefer_huge_pages([[maybe_unused]] void       *start,
                    [[maybe_unused]] std::size_t bytes)
  {
#ifdef MADV_HUGEPAGE
    if (const std::size_t page = sysconf(_SC_PAGESIZE);
        std::align(page, page, start, bytes) != nullptr)
      madvise(start, bytes / page * page, MADV_HUGEPAGE);
#endif
  }

  void
  prepare_heap()
  {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);

    // The block goes back to the top of the heap, untouched, with the advice.
    const std::size_t bytes = 30 << 20;
    if (void *const block = malloc(bytes))
      {
        prefer_huge_pages(block, bytes);
        free(block);
      }
#endif
  }
} // namespace PhononGSIS::detail
