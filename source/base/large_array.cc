#include "base/large_array.h"
#include "base/memory.h"

#include <sys/mman.h>

#include <new>

namespace PhononGSIS::detail
{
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
