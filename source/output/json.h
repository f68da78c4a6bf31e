#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * A JSON value to write: nothing, a truth value, a number, a text, or an
   * object or array of them. Boost has no writer that knows numbers before
   * version 1.75.
   */
  class Json
  {
  public:
    using Scalar = std::variant<std::monostate, bool, double, std::string>;

    Json() = default;
    Json(bool value);
    Json(const std::string &value);
    Json(const char *value);
    Json(const std::vector<std::string> &values);

    /** A number that is not finite becomes null. */
    Json(double value);
    Json(const std::optional<double> &value);

    /** The member of this name, added at the end if it is new. */
    Json &
    operator[](const std::string &name);

    std::string
    text() const;

    /** The scalars outside arrays, named by their paths: "temperature.max". */
    std::vector<std::pair<std::string, Scalar>>
    flattened() const;

  private:
    void
    write(std::string &out, const std::string &indent) const;

    Scalar                   scalar;
    bool                     is_array = false;
    std::vector<std::string> names;
    std::vector<Json>        members;
  };
} // namespace PhononGSIS::detail
