#include "support/constants.h"
#include "support/memory.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <memory>
#include <new>
#include <sstream>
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

  } // namespace

  double
  control_group_limit(const std::filesystem::path &root)
  {
    double        least = infinity;
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string line; std::getline(groups, line);)
      {
        // A line is "number:controllers:path", and the path may have colons
        // too.
        std::istringstream fields(line);
        std::string        number, controllers, group;
        std::getline(
          std::getline(std::getline(fields, number, ':'), controllers, ':'),
          group);
        const bool is_unified = controllers.empty();
        if (!is_unified &&
            (',' + controllers + ',').find(",memory,") == std::string::npos)
          continue;
        for (std::filesystem::path folder =
               std::filesystem::path(group).relative_path();
             ;
             folder = folder.parent_path())
          {
            for (const std::string &mount :
                 {controllers, std::string(is_unified ? "unified" : "memory")})
              if (double limit = 0;
                  std::ifstream(
                    root / "sys/fs/cgroup" / mount / folder /
                    (is_unified ? "memory.max" : "memory.limit_in_bytes")) >>
                  limit)
                least = std::min(least, limit);
            if (folder.empty())
              break;
          }
      }
    return least;
  }

  double
  usable_memory()
  {
    static const Usage idle;
    double             usable =
      std::min(control_group_limit(),
               1. * sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)) -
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

  LargeArray::LargeArray(const std::size_t size)
    : n_values(size)
  {
    const std::size_t huge_page = 2 << 20;
    std::size_t       bytes     = size * sizeof(double);
    if (bytes == 0)
      return;
    if (4 * bytes > huge_page)
      bytes = (bytes + huge_page - 1) / huge_page * huge_page;

    void *const start = mmap(nullptr,
                             bytes,
                             PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS,
                             -1,
                             0);
    if (start == MAP_FAILED)
      throw std::bad_alloc();
    prefer_huge_pages(start, bytes);
    values.reset(static_cast<double *>(start),
                 [bytes](double *mapped) { munmap(mapped, bytes); });
  }
} // namespace PhononGSIS::detail
