#pragma once

#include <phonon_gsis/base/vector3.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace PhononGSIS
{
  namespace detail
  {
    class DiscretizationBase;

    /** The nodal values of a scalar, or of a vector's three components. */
    struct NodalField
    {
      std::string                      name;
      std::vector<std::vector<double>> components;

      /**
 * A field may show the amplitude of complex values, or their phase in degrees.
 * Those are found after interpolating the two parts.
 */
      enum class View
      {
        plain,
        amplitude,
        phase
      };
      View                             view      = View::plain;
      std::vector<std::vector<double>> imaginary = {};

      /** What the field shows of a component, after a linear map @p to_points. */
      std::vector<double>
      values(
        unsigned int component,
        const std::function<std::vector<double>(const std::vector<double> &)>
          &to_points) const;
    };
  } // namespace detail

  /**
   * The fields of a solution, in SI units and by their names in the VTU file.
   */
  class Fields
  {
  public:
    std::vector<std::string>
    names() const;

    /** 1 for a scalar, 3 for a vector. */
    unsigned int
    n_components(const std::string &name) const;

    /**
     * A field at points given in metres; nothing for a point outside the
     * sample. A scalar is the first component. Under MPI, all ranks must ask
     * together.
     */
    std::vector<std::optional<Vector3>>
    sample(const std::string &name, const std::vector<Vector3> &points) const;

    /** For the library's own use. */
    std::shared_ptr<const detail::DiscretizationBase> space;
    std::vector<detail::NodalField>                   nodal;
  };
} // namespace PhononGSIS
