#pragma once

#include <phonon_gsis/base/registry.h>

#include <memory>

namespace PhononGSIS
{
  /**
   * What crosses between two regions. Derive from this for an interface of your
   * own.
   *
   * A diffuse interface sends out each mode evenly into all directions. It is
   * defined by the ballistic conductance t that passes through it in each bin
   * of frequency. Whatever t is, it conserves energy, keeps a uniform
   * temperature and is reciprocal.
   */
  class InterfaceCondition
  {
  public:
    enum class Type
    {
      elastic,    ///< diffuse, and phonons keep their frequency
      inelastic,  ///< diffuse, with all frequencies in one bin
      transparent ///< phonons fly on; both sides must have the same modes
    };

    /** A range of frequency that no band of either side starts or ends in. */
    struct Bin
    {
      /** In rad/s. Both are 0 if all frequencies are in one bin. */
      double frequency_low, frequency_high;

      /** The sums of C v <s.n> over the phonons of each side, in W/(m^2 K). */
      double first, second;
    };

    virtual ~InterfaceCondition() = default;

    virtual Type
    type() const = 0;

    /**
     * For a diffuse interface: t in W/(m^2 K). It cannot exceed what either
     * side carries; the solver caps it, and warns.
     */
    virtual double
    transmitted(const Bin &bin) const;
  };

  using InterfaceConditionPointer = std::shared_ptr<const InterfaceCondition>;

  /** Diffuse mismatch: a phonon forgets which side it came from. */
  InterfaceConditionPointer
  mismatch_interface();

  /** The conductance in W/(m^2 K) that is measured between thick layers. */
  InterfaceConditionPointer
  conductance_interface(double conductance);

  /** The share that passes from the first side, as a function of omega in rad/s. */
  InterfaceConditionPointer
  transmission_interface(std::function<double(double)> transmission);

  InterfaceConditionPointer
  transparent_interface();

  /**
   * The kinds of interface that a parameter file knows. Each has the entry
   * `Interfaces/NAME`, a list of items "from -> to" or "from -> to: argument".
   * The registered function makes the condition for one item from its argument.
   */
  Registry<InterfaceConditionPointer(const Parameters &, const std::string &)> &
  interface_models();
} // namespace PhononGSIS
