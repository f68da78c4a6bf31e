#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>

namespace PhononGSIS::detail
{
  /**
   * The bytes that this process could hold besides what it needs when idle: the
   * least that the machine, the control group and the resource limits allow.
   */
  double
  usable_memory();

  /**
   * The least memory limit of this process's control groups and of those above
   * them, or infinity. The system's files are looked for under @p root.
   */
  double
  control_group_limit(const std::filesystem::path &root = "/");

  /**
   * Make the heap keep what is freed, and start on huge pages. Each sweep makes
   * vectors of the same sizes, and fresh pages would cost a tenth of its time.
   */
  void
  prepare_heap();

  /** Ask for huge pages where the system has them. */
  void
  prefer_huge_pages(void *start, std::size_t bytes);

  /**
   * Zeros in pages of their own, which are huge where the system allows it.
   * Touching small pages for the first time can cost as much as a
   * factorization.
   */
  class LargeArray
  {
  public:
    explicit LargeArray(std::size_t size = 0);

    double *
    data() const
    {
      return values.get();
    }

    std::size_t
    size() const
    {
      return n_values;
    }

  private:
    std::size_t             n_values;
    std::shared_ptr<double> values;
  };
} // namespace PhononGSIS::detail
