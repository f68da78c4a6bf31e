#include "base/text.h"
#include "output/json.h"

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <iomanip>

namespace PhononGSIS::detail
{
  namespace
  {
    std::string
    json_string(const std::string &text)
    {
      // Converting drops bytes that are not UTF-8, as a path may have.
      std::string quoted = "\"";
      for (const char c : boost::locale::conv::utf_to_utf<char>(text))
        if (static_cast<unsigned char>(c) < ' ')
          quoted +=
            concat("\\u", std::hex, std::setw(4), std::setfill('0'), int(c));
        else
          quoted.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
      return quoted + '"';
    }

    std::string
    scalar_text(const Json::Scalar &scalar)
    {
      if (const bool *const flag = std::get_if<bool>(&scalar))
        return *flag ? "true" : "false";
      if (const double *const number = std::get_if<double>(&scalar))
        return exact(*number);
      if (const std::string *const text = std::get_if<std::string>(&scalar))
        return json_string(*text);
      return "null";
    }
  } // namespace

  Json::Json(const bool value)
    : scalar(value)
  {}

  Json::Json(const std::string &value)
    : scalar(value)
  {}

  Json::Json(const char *value)
    : scalar(std::string(value))
  {}

  Json::Json(const std::vector<std::string> &values)
    : is_array(true)
    , members(values.begin(), values.end())
  {}

  Json::Json(const double value)
  {
    if (std::isfinite(value))
      scalar = value;
  }

  Json::Json(const std::optional<double> &value)
    : Json(value.value_or(NAN))
  {}

  Json &
  Json::operator[](const std::string &name)
  {
    const std::size_t index =
      std::find(names.begin(), names.end(), name) - names.begin();
    if (index == names.size())
      {
        names.push_back(name);
        members.emplace_back();
      }
    return members[index];
  }

  void
  Json::write(std::string &out, const std::string &indent) const
  {
    if (members.empty())
      {
        out += is_array ? "[]" : scalar_text(scalar);
        return;
      }
    out += is_array ? '[' : '{';
    for (std::size_t i = 0; i < members.size(); ++i)
      {
        out += concat(i > 0 ? ",\n" : "\n",
                      indent,
                      "  ",
                      is_array ? "" : json_string(names[i]) + ": ");
        members[i].write(out, indent + "  ");
      }
    out += concat('\n', indent, is_array ? ']' : '}');
  }

  std::string
  Json::text() const
  {
    std::string out;
    write(out, "");
    return out + '\n';
  }

  std::vector<std::pair<std::string, Json::Scalar>>
  Json::flattened() const
  {
    std::vector<std::pair<std::string, Scalar>> leaves;
    for (std::size_t i = 0; i < names.size(); ++i)
      {
        if (members[i].members.empty() && !members[i].is_array)
          leaves.emplace_back(names[i], members[i].scalar);
        for (const auto &[path, value] : members[i].flattened())
          leaves.emplace_back(names[i] + '.' + path, value);
      }
    return leaves;
  }
} // namespace PhononGSIS::detail
