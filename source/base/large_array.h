#pragma once

#include <cstddef>
#include <memory>

namespace PhononGSIS::detail
{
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
