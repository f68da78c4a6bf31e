#include "benchmark.h"
void
PhononGSIS::Benchmark::measure_peer(const std::filesystem::path &,
                                    const std::filesystem::path &)
{}
