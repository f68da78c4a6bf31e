#pragma once

#include "transport/kernel/pack.h"

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  /** A complex number in each lane, with just what an elimination needs. */
  struct ComplexPack
  {
    PHONON_GSIS_INLINE void
    operator-=(const ComplexPack &other)
    {
      real -= other.real;
      imaginary -= other.imaginary;
    }

    Pack real, imaginary;
  };

  PHONON_GSIS_INLINE ComplexPack
  operator+(const ComplexPack &a, const ComplexPack &b)
  {
    return {a.real + b.real, a.imaginary + b.imaginary};
  }

  PHONON_GSIS_INLINE ComplexPack
  operator+(const ComplexPack &a, const Pack b)
  {
    return {a.real + b, a.imaginary};
  }

  PHONON_GSIS_INLINE ComplexPack
  operator*(const Pack a, const ComplexPack &b)
  {
    return {a * b.real, a * b.imaginary};
  }

  PHONON_GSIS_INLINE ComplexPack
  operator*(const ComplexPack &a, const ComplexPack &b)
  {
    return {a.real * b.real - a.imaginary * b.imaginary,
            a.real * b.imaginary + a.imaginary * b.real};
  }

  PHONON_GSIS_INLINE ComplexPack
  operator*(const double a, const ComplexPack &b)
  {
    return {a * b.real, a * b.imaginary};
  }

  PHONON_GSIS_INLINE ComplexPack
  operator/(const double a, const ComplexPack &b)
  {
    const Pack factor = a / (b.real * b.real + b.imaginary * b.imaginary);
    return {factor * b.real, -factor * b.imaginary};
  }

  /** A real matrix entry as a Pack or a ComplexPack. */
  template <typename Entry>
  PHONON_GSIS_INLINE void
  assign(Pack &number, const Entry entry)
  {
    number = broadcast(entry);
  }

  template <typename Entry>
  PHONON_GSIS_INLINE void
  assign(ComplexPack &number, const Entry entry)
  {
    number = {broadcast(entry), Pack{}};
  }

  /** Let @p work change @p n complex numbers, whose real parts are followed by the imaginary ones. */
  template <int n, typename Work>
  PHONON_GSIS_INLINE void
  as_complex(Pack *parts, const Work &work)
  {
    ComplexPack z[n];
    PHONON_GSIS_UNROLL
    for (int i = 0; i < n; ++i)
      z[i] = {parts[i], parts[n + i]};
    work(z);
    PHONON_GSIS_UNROLL
    for (int i = 0; i < n; ++i)
      {
        parts[i]     = z[i].real;
        parts[n + i] = z[i].imaginary;
      }
  }
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
