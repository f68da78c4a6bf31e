#pragma once

// The build names the instruction set, and its number of lanes.
#ifndef PHONON_GSIS_ISA
#define PHONON_GSIS_ISA portable
#define PHONON_GSIS_LANES 2
#endif

#define PHONON_GSIS_INLINE inline __attribute__((always_inline))
#define PHONON_GSIS_LAMBDA __attribute__((always_inline))
#define PHONON_GSIS_UNROLL _Pragma("GCC unroll 40")

namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
{
  constexpr int lanes = PHONON_GSIS_LANES;

  /** One vector register of doubles. */
  using Pack = double __attribute__((vector_size(8 * lanes)));

  /** Clang heeds the alignment only in this position. */
  using Unaligned [[gnu::aligned(8)]] = Pack;
  static_assert(alignof(Unaligned) == 8);

  PHONON_GSIS_INLINE Pack
  load(const double *from)
  {
    return *reinterpret_cast<const Unaligned *>(from);
  }

  PHONON_GSIS_INLINE void
  store(const Pack value, double *to)
  {
    *reinterpret_cast<Unaligned *>(to) = value;
  }

  PHONON_GSIS_INLINE Pack
  broadcast(const double value)
  {
    return value - Pack{};
  }

  PHONON_GSIS_INLINE Pack
  broadcast(const Pack value)
  {
    return value;
  }

  /** Store only the lanes where @p mask is not zero. */
  PHONON_GSIS_INLINE void
  store_where(const Pack mask, const Pack value, double *to)
  {
    store(mask != 0 ? value : load(to), to);
  }

  /** x_i += factor coefficients_i. */
  template <int n>
  PHONON_GSIS_INLINE void
  add_scaled(const Pack factor, const double *coefficients, Pack *x)
  {
    PHONON_GSIS_UNROLL
    for (int i = 0; i < n; ++i)
      x[i] += factor * coefficients[i];
  }

  /** The sum of a_i b_i, where the b_i lie @p stride apart. */
  template <int n, typename A, typename B>
  PHONON_GSIS_INLINE A
  dot(const A *a, const B *b, const int stride = 1)
  {
    A sum = a[0] * b[0];
    PHONON_GSIS_UNROLL
    for (int i = 1; i < n; ++i)
      sum += a[i] * b[i * stride];
    return sum;
  }

  template <int n>
  PHONON_GSIS_INLINE void
  copy(const Pack *from, Pack *to)
  {
    PHONON_GSIS_UNROLL
    for (int i = 0; i < n; ++i)
      to[i] = from[i];
  }

  template <int n>
  struct Chunk
  {
    static constexpr int size = n;
  };

  /**
 * Divide @p n packs into chunks that fit the registers, and call work(first, a
 * Chunk). All but the last fill whole packs when they are summed over lanes.
 */
  template <int n, typename Work>
  PHONON_GSIS_INLINE void
  in_chunks(const Work &work)
  {
    constexpr int size = 8, n_full = n < 16 ? 0 : (n - 5) / size;
    if constexpr (n_full > 0)
      {
#pragma GCC unroll 1
        for (int i = 0; i < n_full; ++i)
          work(i * size, Chunk<size>());
      }
    work(n_full * size, Chunk<n - n_full * size>());
  }

  /** So many packs are far more than the registers hold. */
  constexpr int many_packs = 25;

  template <typename Work>
  __attribute__((noinline)) void
  call_apart(const Work work)
  {
    work();
  }

  /**
 * Do a step that goes through @p n packs. If they are many, it is a function of
 * its own. Inlined, the compiler would copy them from stack to stack.
 */
  template <int n, typename Work>
  PHONON_GSIS_INLINE void
  step_through(const Work &work)
  {
    if constexpr (n >= many_packs)
      call_apart(work);
    else
      work();
  }

  PHONON_GSIS_INLINE Pack
  lane_numbers()
  {
    constexpr double numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return load(numbers);
  }

  /**
   * Make the compiler read memory afresh. Left alone, it copies whole matrices
   * out of loops into registers that it does not have.
   */
  PHONON_GSIS_INLINE void
  forget_memory()
  {
    asm volatile("" ::: "memory");
  }

  /** Ask for one of @p n_parts parts of @p count values. */
  template <int count, int n_parts>
  PHONON_GSIS_INLINE void
  prefetch(const double *values, const int part)
  {
    constexpr int n_lines  = count / 8 + 1,
                  per_part = (n_lines + n_parts - 1) / n_parts;
    PHONON_GSIS_UNROLL
    for (int i = 0; i < per_part; ++i)
      if (part * per_part + i < n_lines)
        __builtin_prefetch(values + 8 * (part * per_part + i));
  }

  /** The sums of neighboring lanes: those of @p a, then those of @p b. */
  PHONON_GSIS_INLINE Pack
  add_pairs(const Pack a, const Pack b)
  {
#if PHONON_GSIS_LANES == 2
    return __builtin_shufflevector(a, b, 0, 2) +
           __builtin_shufflevector(a, b, 1, 3);
#elif PHONON_GSIS_LANES == 4
    return __builtin_shufflevector(a, b, 0, 2, 4, 6) +
           __builtin_shufflevector(a, b, 1, 3, 5, 7);
#else
    return __builtin_shufflevector(a, b, 0, 2, 4, 6, 8, 10, 12, 14) +
           __builtin_shufflevector(a, b, 1, 3, 5, 7, 9, 11, 13, 15);
#endif
  }

  /**
   * The pack whose lane i is the sum over @p packs[i], for i below @p count.
   */
  template <int count, int width = lanes>
  PHONON_GSIS_INLINE Pack
  lane_sums(const Pack *packs)
  {
    if constexpr (count <= 0)
      return Pack{};
    else if constexpr (width == 1)
      return packs[0];
    else if constexpr (count <= width / 2)
      return add_pairs(lane_sums<count, width / 2>(packs), Pack{});
    else
      return add_pairs(
        lane_sums<width / 2, width / 2>(packs),
        lane_sums<count - width / 2, width / 2>(packs + width / 2));
  }

  /**
   * The same for a lane's worth of @p n packs from @p first, or for what is
   * left.
   */
  template <int n>
  PHONON_GSIS_INLINE Pack
  lane_sums_from(const Pack *packs, const int first)
  {
    return first + lanes <= n ? lane_sums<lanes>(packs + first) :
                                lane_sums<n % lanes>(packs + first);
  }

  PHONON_GSIS_INLINE double
  sum_of_lanes(Pack pack)
  {
    PHONON_GSIS_UNROLL
    for (int width = lanes; width > 1; width /= 2)
      pack = add_pairs(pack, pack);
    return pack[0];
  }
} // namespace PhononGSIS::detail::Kernel::PHONON_GSIS_ISA
