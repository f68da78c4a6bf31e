#pragma once

#include <complex>

// A complex field is stored as two real ones, its parts. What is real and
// linear, such as a wall, then acts on each part alike, and a real field is
// simply one that has one part.

namespace PhononGSIS::detail
{
  using Complex = std::complex<double>;

  /** The factor on part @p from of a value in part @p to of its product with @p z. */
  inline double
  term_of(const Complex z, const unsigned int to, const unsigned int from)
  {
    return to == from ? z.real() : to < from ? -z.imag() : z.imag();
  }

  /**
   * Multiplication by @p z, part by part: call @p add(to, from, factor) for
   * each term of part `to` of the product.
   */
  template <typename Add>
  void
  for_each_term(const Complex z, const unsigned int n_parts, const Add &add)
  {
    for (unsigned int to = 0; to < n_parts; ++to)
      for (unsigned int from = 0; from < n_parts; ++from)
        add(to, from, term_of(z, to, from));
  }

  inline double
  part_of(const Complex z, const unsigned int part)
  {
    return part == 0 ? z.real() : z.imag();
  }
} // namespace PhononGSIS::detail
