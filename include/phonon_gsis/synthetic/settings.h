#pragma once

namespace PhononGSIS
{
  /**
   * The macroscopic model that corrects each sweep. It changes the speed only.
   */
  enum class Closure
  {
    combined, ///< expanded in the combined relaxation time; suits any material
    normal    ///< expanded in the normal time, as published; can diverge
  };

  /** How the synthetic system's equations on the faces are solved. */
  enum class TraceSolver
  {
    automatic, ///< direct if that fits the memory, else multigrid
    direct,    ///< our own factorization, and MUMPS between the subdomains
    multigrid, ///< GMRES with Trilinos's algebraic multigrid
    trilinos   ///< all of it factored through Trilinos's Amesos
  };
} // namespace PhononGSIS
