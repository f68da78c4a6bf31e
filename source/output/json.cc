#include "output/json.h"
#include "support/text.h"

namespace PhononGSIS::detail
{
  namespace
  {
    void
    make_counts_whole(Json &json)
    {
      if (json.is_structured())
        for (Json &member : json)
          make_counts_whole(member);
      else if (const double *const x = json.get_ptr<const double *>();
               x != nullptr && std::abs(*x) < 1e15 && *x == std::round(*x))
        json = std::llround(*x);
    }
  } // namespace

  std::string
  json_text(Json json)
  {
    make_counts_whole(json);
    return json.dump(2, ' ', false, Json::error_handler_t::ignore) + '\n';
  }

  std::vector<std::pair<std::string, Csv::Cell>>
  flattened(const Json &json)
  {
    std::vector<std::pair<std::string, Csv::Cell>> leaves;
    for (const auto &[name, member] : json.items())
      if (member.is_object())
        for (const auto &[path, value] : flattened(member))
          leaves.emplace_back(concat(name, '.', path), value);
      else if (member.is_boolean())
        leaves.emplace_back(name, member.get<bool>());
      else if (member.is_string())
        leaves.emplace_back(name, member.get<std::string>());
      else if (member.is_number() && std::isfinite(member.get<double>()))
        leaves.emplace_back(name, member.get<double>());
      else if (!member.is_array())
        leaves.emplace_back(name, Csv::Cell());
    return leaves;
  }
} // namespace PhononGSIS::detail
