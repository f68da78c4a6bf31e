#include <phonon_gsis/base/errors.h>

#include "app/command_line.h"
#include "support/text.h"
#include "support/units.h"

#include <boost/program_options.hpp>

namespace PhononGSIS::detail
{
  namespace po = boost::program_options;

  CommandLine::CommandLine(const std::vector<std::string> &arguments)
  {
    std::vector<std::string> assignments;
    std::string              thread_text;

    po::options_description options("Options");
    auto                    add = options.add_options();
    add("set",
        po::value(&assignments)->value_name("\"Section/Entry=value\""),
        "override an entry of the file; may be repeated");
    add("threads",
        po::value(&thread_text)->value_name("N"),
        "threads to use; the default is one for each core");
    add(
      "check",
      po::bool_switch(&check),
      "read all input, print the problem's size and memory, and solve nothing");
    add("resume",
        po::bool_switch(&resume),
        "go on from the output directory's checkpoint");
    add("print-parameters",
        po::bool_switch(&print_parameters),
        "print every entry with its default and meaning");
    add("help,h", po::bool_switch(&help), "print this");
    add("version", po::bool_switch(&version), "print the release and commit");
    usage = concat(
      "Usage: phonon-gsis CASE.prm [options]\n\nSolves the phonon "
      "Boltzmann equation with Callaway's two relaxation times.\n\n",
      options,
      "\nExit status: 0 converged, 1 bad input, 2 not converged, 3 any other "
      "failure.\n");

    add("parameter-file", po::value(&file));
    try
      {
        po::variables_map values;
        po::store(po::command_line_parser(arguments)
                    .options(options)
                    .positional(po::positional_options_description().add(
                      "parameter-file", 1))
                    .style(po::command_line_style::unix_style ^
                           po::command_line_style::allow_guessing)
                    .run(),
                  values);
        po::notify(values);
        if (values.count("threads") > 0)
          threads = parse_integer(thread_text, 1, 1024);
      }
    catch (const po::too_many_positional_options_error &)
      {
        throw InputError("more than one parameter file is given. Put quotes "
                         "around any argument that has spaces.");
      }
    catch (const po::error &error)
      {
        throw InputError(concat(error.what(), ". See phonon-gsis --help."));
      }
    catch (const InputError &error)
      {
        throw InputError(concat("--threads: ", error.what()));
      }

    for (const std::string &assignment : assignments)
      {
        const std::size_t equals = assignment.find('=');
        if (equals == std::string::npos)
          throw InputError(
            "--set " + quote(assignment) +
            " has no value. Write --set \"Section/Entry=value\".");
        settings.emplace_back(assignment.substr(0, equals),
                              assignment.substr(equals + 1));
      }
    if (file.empty() && !help && !version && !print_parameters)
      throw InputError("no parameter file is given. Run phonon-gsis CASE.prm, "
                       "or see phonon-gsis --help.");
  }
} // namespace PhononGSIS::detail
