#pragma once

#include "support.h"
#include "support/temporary_directory.h"

namespace PhononGSIS::Testing
{
  /** A CSV file's rows, each by column name. */
  using Table = std::vector<std::map<std::string, std::string>>;

  std::string
  contents(const std::filesystem::path &file);

  /** Runs the program, in this process, in a directory of its own. */
  class ProgramTest : public testing::Test
  {
  protected:
    /** A parameter file that solves in a moment. */
    static const std::string small_case;

    /** Write a file into the test's directory. */
    std::filesystem::path
    write(const std::string &name, const std::string &bytes) const;

    std::vector<std::string>
    arguments_for(const std::filesystem::path    &file,
                  const std::vector<std::string> &extras) const;

    /** Run a file. Each of @p extras is an option, or a setting for --set. */
    int
    run_file(const std::filesystem::path    &file,
             const std::vector<std::string> &extras = {});

    /** Run @p text as case.prm. */
    int
    run(const std::string &text, const std::vector<std::string> &extras = {});

    /**
     * Whether the run ended with status 1 and one message that has all
     * @p parts.
     */
    testing::AssertionResult
    is_refused(int status, const std::vector<std::string> &parts) const;

    /** A value of summary.json as text, by a path like "temperature/max". */
    std::string
    summary_text(const std::string &path, const std::string &folder = "") const;

    double
    summary(const std::string &path, const std::string &folder = "") const;

    Table
    table(const std::string &name) const;

    const detail::TemporaryDirectory directory;
    std::filesystem::path            output = directory.path / "out";

    /** What the latest run printed. */
    std::string out, errors;
  };
} // namespace PhononGSIS::Testing
