// A libFuzzer harness. The first byte chooses a parser, which may refuse the
// rest with an InputError, and may do nothing worse.

#include <phonon_gsis/base/errors.h>

#include "app/problem_parameters.h"
#include "app/study_plan.h"
#include "app/task.h"
#include "input/fortran_text.h"
#include "input/namelist.h"
#include "input/prm_syntax.h"
#include "input/text_file.h"
#include "materials/readers/table.h"
#include "output/checkpoint_format.h"

#include <sstream>

namespace
{
  using namespace PhononGSIS;
  using namespace PhononGSIS::detail;

  Parameters
  with(const std::string &entry, const std::string &value)
  {
    static const Parameters defaults = declare_parameters();
    Parameters              prm(defaults);
    prm.set(entry, value);
    return prm;
  }

  /** The fuzzer cannot guess a checksum, so the bytes are given a right one. */
  void
  read_as_checkpoint(const std::string &bytes)
  {
    RecordWriter file{"PhononGSIS checkpoint\n" + bytes};
    file.add(checksum(file.bytes.data(), file.bytes.size()));
    std::istringstream stream(file.bytes);
    verify_checkpoint(stream);
    for (RecordReader in = open_checkpoint({}, stream); !in.at_end();)
      in.numbers(in.index(100));
  }

  void
  parse(const char choice, const std::string &bytes)
  {
    if (choice == 'p')
      for (const Statement &statement :
           parse_statements(decode_lines(bytes), "case.prm"))
        with(statement.name, statement.value);
    else if (choice == 't')
      parse_mode_table(decode_lines(bytes));
    else if (choice == 'r')
      parse_number_rows(decode_lines(bytes));
    else if (choice == 'n')
      Namelists(decode_lines(bytes)).array("lattvec", 3, 3);
    else if (choice == 's')
      StudyPlan(with("Study/Vary", bytes)).settings(0);
    else if (choice == 'b')
      read_boundaries(with("Boundaries/Periodic", bytes));
    else if (choice == 'c')
      read_as_checkpoint(bytes);
  }
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const char *data, const std::size_t size)
{
  try
    {
      if (size > 0)
        parse(data[0], {data + 1, size - 1});
    }
  catch (const PhononGSIS::InputError &)
    {
      // A refusal is a proper answer.
    }
  return 0;
}
