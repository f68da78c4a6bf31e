#pragma once

#include "output/csv.h"

#include <nlohmann/json.hpp>

#include <optional>

/** An empty value is null, as a number that is not finite is. */
template <>
struct nlohmann::adl_serializer<std::optional<double>>
{
  static void
  to_json(ordered_json &json, const std::optional<double> &value)
  {
    json = value.value_or(NAN);
  }
};

namespace PhononGSIS::detail
{
  using Json = nlohmann::ordered_json;

  /**
   * Whole numbers have no decimal point. Bytes that are not UTF-8, as a path
   * may have, are dropped.
   */
  std::string
  json_text(Json json);

  /** The values outside arrays, named by their paths: "temperature.max". */
  std::vector<std::pair<std::string, Csv::Cell>>
  flattened(const Json &json);
} // namespace PhononGSIS::detail
