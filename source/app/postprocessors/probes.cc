// Line probes: the fields along straight lines, as probe_NAME.csv.

#include <phonon_gsis/base/errors.h>
#include <phonon_gsis/driver/postprocessor.h>

#include "input/quantity.h"
#include "support/text.h"
#include "support/units.h"

#include <algorithm>

namespace PhononGSIS::detail
{
  namespace
  {
    const std::string entry = "Output/Probes";

    struct Probe
    {
      std::string name;
      Vector3     from, to;
    };

    /** "(x, y)", each a length or a percentage of the mesh's extent. */
    Vector3
    parse_point(const std::string &text, const Mesh &mesh)
    {
      const bool has_parentheses =
        text.size() > 2 && text.front() == '(' && text.back() == ')';
      const std::vector<std::string> items =
        split_list(has_parentheses ? text.substr(1, text.size() - 2) : "");
      if (items.size() != mesh.dimension)
        throw InputError(concat(quote(text),
                                " is not a point. Give ",
                                mesh.dimension,
                                " coordinates in parentheses."));

      const auto [low, high] = mesh.bounding_box();
      Vector3 point;
      for (unsigned int d = 0; d < mesh.dimension; ++d)
        if (const std::string &item = items[d];
            !item.empty() && item.back() == '%')
          point[d] = low[d] + parse_number(item.substr(0, item.size() - 1)) /
                                100 * (high[d] - low[d]);
        else
          point[d] = parse_length(item);
      return point;
    }

    Probe
    parse_probe(const std::string &item, const Mesh &mesh)
    {
      const std::size_t colon = item.find(':'), arrow = item.find("->");
      if (arrow == std::string::npos || colon > arrow)
        throw InputError(quote(item) +
                         " is not a probe. Write \"name: (x, y) -> (x, y)\".");

      const std::string name     = trim(item.substr(0, colon));
      const auto        is_plain = [](const unsigned char c) {
        return std::isalnum(c) != 0 || c == '_' || c == '-';
      };
      if (name.empty() || name.size() > 100 ||
          !std::all_of(name.begin(), name.end(), is_plain))
        throw InputError(
          quote(name) +
          " cannot name a probe's file. Use letters, digits, _ and - only.");
      return {
        name,
        parse_point(trim(item.substr(colon + 1, arrow - colon - 1)), mesh),
        parse_point(trim(item.substr(arrow + 2)), mesh)};
    }

    void
    write_probe(const Probe       &probe,
                const unsigned int n_points,
                const Fields      &fields,
                Report            &report)
    {
      std::vector<std::string> columns = {"distance", "x", "y", "z"};
      std::vector<std::vector<Report::Cell>> rows;
      std::vector<Vector3>                   points;
      for (unsigned int i = 0; i < n_points; ++i)
        {
          const Vector3 &x = points.emplace_back(
            probe.from + i / (n_points - 1.) * (probe.to - probe.from));
          rows.push_back({norm(x - probe.from), x[0], x[1], x[2]});
        }

      bool is_inside = false;
      for (const std::string &name : fields.names())
        {
          const auto values = fields.sample(name, points);
          for (unsigned int c = 0; c < fields.n_components(name); ++c)
            {
              columns.push_back(fields.n_components(name) == 1 ?
                                  name :
                                  concat(name, '_', "xyz"[c]));
              for (unsigned int i = 0; i < n_points; ++i)
                if (values[i])
                  rows[i].emplace_back((*values[i])[c]);
                else
                  rows[i].emplace_back();
            }
          is_inside =
            std::any_of(values.begin(), values.end(), [](const auto &value) {
              return value.has_value();
            });
        }
      if (!is_inside)
        report.log().warn("the probe " + quote(probe.name) +
                          " lies outside the sample. Coordinates without a "
                          "unit are in metres.");
      report.add_table("probe_" + probe.name, columns, rows);
    }

    void
    declare_parameters(Parameters &prm)
    {
      prm.declare(
        entry,
        "",
        Pattern::text(),
        "Lines to sample, as \"name: (x, y) -> (x, y)\". A coordinate is a "
        "length, or a percentage of the mesh's extent.");
      prm.declare("Output/Probe points",
                  "201",
                  Pattern::integer(2, 100000),
                  "On each line.");
    }

    Postprocessor
    create(const Parameters &prm, const Problem &problem)
    {
      std::vector<Probe> probes;
      try
        {
          for (const std::string &item : split_list(prm.text(entry)))
            {
              const Probe probe = parse_probe(item, problem.mesh);
              if (std::any_of(
                    probes.begin(), probes.end(), [&](const Probe &other) {
                      return other.name == probe.name;
                    }))
                throw InputError("two probes are called " + quote(probe.name) +
                                 ". Rename one.");
              probes.push_back(probe);
            }
        }
      catch (const InputError &error)
        {
          throw InputError(entry, error.what());
        }
      if (probes.empty())
        prm.disregard("Output/Probe points", "Output/Probes is empty");
      return [probes, n_points = prm.integer("Output/Probe points")](
               const Results &results, Report &report) {
        for (const Probe &probe : probes)
          write_probe(probe, n_points, results.fields, report);
      };
    }

    const bool registered =
      postprocessors().add("probes", declare_parameters, create);
  } // namespace
} // namespace PhononGSIS::detail
