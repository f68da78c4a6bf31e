#include <phonon_gsis/driver/program.h>

#include "program_fixture.h"

#include <boost/property_tree/json_parser.hpp>

#include <algorithm>
#include <fstream>

namespace PhononGSIS::Testing
{
  namespace fs = std::filesystem;

  namespace
  {
    std::vector<std::string>
    csv_cells(const std::string &line)
    {
      std::vector<std::string> cells(1);
      bool                     is_quoted = false;
      for (std::size_t i = 0; i < line.size(); ++i)
        if (line[i] == '"')
          {
            is_quoted = !is_quoted;
            if (is_quoted && i > 0 && line[i - 1] == '"')
              cells.back() += '"';
          }
        else if (line[i] == ',' && !is_quoted)
          cells.emplace_back();
        else
          cells.back() += line[i];
      return cells;
    }
  } // namespace

  std::string
  contents(const fs::path &file)
  {
    std::ostringstream bytes;
    bytes << std::ifstream(file, std::ios::binary).rdbuf();
    return bytes.str();
  }

  const std::string ProgramTest::small_case = R"(subsection Material
  set Frequency nodes = 2
end
subsection Mesh
  set Length = 2 um
  set Cells  = 3, 2
end
subsection Boundaries
  set Isothermal = left: T0 + 0.5, right: T0 - 0.5
  set Diffuse    = bottom, top
end
subsection Discretization
  set Degree     = 2
  set Directions = 8
  set Estimate error = false
end
)";

  fs::path
  ProgramTest::write(const std::string &name, const std::string &bytes) const
  {
    fs::path file = directory.path / name;
    fs::create_directories(file.parent_path());
    std::ofstream(file, std::ios::binary) << bytes;
    return file;
  }

  std::vector<std::string>
  ProgramTest::arguments_for(const fs::path                 &file,
                             const std::vector<std::string> &extras) const
  {
    std::vector<std::string> arguments = {
      file, "--set", "Output/Directory=" + output.string()};
    for (const std::string &extra : extras)
      {
        if (extra.rfind("--", 0) != 0)
          arguments.emplace_back("--set");
        arguments.push_back(extra);
      }
    return arguments;
  }

  int
  ProgramTest::run_file(const fs::path                 &file,
                        const std::vector<std::string> &extras)
  {
    std::ostringstream out_stream, error_stream;
    const int          status =
      run_program(arguments_for(file, extras), out_stream, error_stream);
    out    = out_stream.str();
    errors = error_stream.str();
    return status;
  }

  int
  ProgramTest::run(const std::string              &text,
                   const std::vector<std::string> &extras)
  {
    return run_file(write("case.prm", text), extras);
  }

  testing::AssertionResult
  ProgramTest::is_refused(const int                       status,
                          const std::vector<std::string> &parts) const
  {
    if (status != 1 || std::count(errors.begin(), errors.end(), '\n') != 1)
      return testing::AssertionFailure()
             << "status " << status << ", with the errors: " << errors;
    if (out.find("residual") != std::string::npos)
      return testing::AssertionFailure() << "the solve had started";
    return mentions(errors, parts);
  }

  std::string
  ProgramTest::summary_text(const std::string &path,
                            const std::string &folder) const
  {
    boost::property_tree::ptree tree;
    read_json(output / folder / "summary.json", tree);
    return tree.get<std::string>({path, '/'});
  }

  double
  ProgramTest::summary(const std::string &path, const std::string &folder) const
  {
    return std::stod(summary_text(path, folder));
  }

  Table
  ProgramTest::table(const std::string &name) const
  {
    std::ifstream in(output / name);
    std::string   line;
    std::getline(in, line);
    const std::vector<std::string> columns = csv_cells(line);

    Table rows;
    while (std::getline(in, line))
      {
        const std::vector<std::string> cells = csv_cells(line);
        EXPECT_EQ(cells.size(), columns.size()) << line;
        auto &row = rows.emplace_back();
        for (std::size_t i = 0; i < std::min(cells.size(), columns.size()); ++i)
          row[columns[i]] = cells[i];
      }
    return rows;
  }
} // namespace PhononGSIS::Testing
