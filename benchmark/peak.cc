#include "benchmark.h"
#include "transport/kernel/instruction_sets.h"

namespace PhononGSIS::Benchmark
{
  namespace
  {
    constexpr long n_rounds = 5'000'000;

    /** Enough independent chains to hide the latency on any current core. */
    constexpr int n_chains = 12;

    volatile double factor = 0.999, sink = 0;

    using Pack2 = double __attribute__((vector_size(16)));
    using Pack4 = double __attribute__((vector_size(32)));
    using Pack8 = double __attribute__((vector_size(64)));

    template <typename Pack>
    inline __attribute__((always_inline)) void
    multiply_add()
    {
      const Pack a = factor - Pack{};
      Pack       chains[n_chains];
      for (int c = 0; c < n_chains; ++c)
        chains[c] = a * double(c);
      for (long round = 0; round < n_rounds; ++round)
#pragma GCC unroll 12
        for (Pack &chain : chains)
          chain = chain * a + a;
      for (const Pack &chain : chains)
        sink = sink + chain[0] + chain[sizeof(Pack) / 8 - 1];
    }

#ifdef __x86_64__
    __attribute__((target("avx512f,fma"))) void
    multiply_add_8()
    {
      multiply_add<Pack8>();
    }

    __attribute__((target("avx2,fma"))) void
    multiply_add_4()
    {
      multiply_add<Pack4>();
    }
#endif
  } // namespace

  double
  peak_rate()
  {
    const unsigned int lanes =
      detail::available_instruction_sets().back().lanes;
    void (*work)() = [] { multiply_add<Pack2>(); };
#ifdef __x86_64__
    work = lanes == 8 ? multiply_add_8 : lanes == 4 ? multiply_add_4 : work;
#endif
    return 2. * lanes * n_chains * n_rounds / best_seconds(20, work);
  }
} // namespace PhononGSIS::Benchmark
