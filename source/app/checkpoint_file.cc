#include <phonon_gsis/base/errors.h>

#include "app/checkpoint_file.h"
#include "input/prm_syntax.h"
#include "input/text_file.h"
#include "support/communicator.h"
#include "support/text.h"

#include <fstream>

namespace PhononGSIS::detail
{
  void
  write_checkpoint(const OutputDirectory &directory,
                   const Identity        &identity,
                   RecordWriter           own)
  {
    directory.write_joined(
      checkpoint_name,
      seal_checkpoint(identity, std::move(own.bytes), directory.ranks));
  }

  bool
  read_checkpoint(const OutputDirectory                     &directory,
                  const Identity                            &identity,
                  const std::function<void(RecordReader &)> &use)
  {
    const std::filesystem::path file  = directory.path() / checkpoint_name;
    const Communicator         &world = directory.ranks;
    if (std::error_code error;
        !world.any(world.rank() == 0 && exists(file, error)))
      return false;

    try
      {
        // Opening a pipe would wait for ever.
        std::ifstream stream;
        if (std::error_code error; is_regular_file(file, error))
          stream.open(file, std::ios::binary);
        world.on_first([&] { verify_checkpoint(stream); });
        world.together([&] {
          RecordReader contents = open_checkpoint(identity, stream);
          use(contents);
        });
      }
    catch (const InputError &error)
      {
        throw InputError(file.string() + ": " + error.what() +
                         " Run without --resume to start afresh.");
      }
    return true;
  }

  std::uint32_t
  checksum_of_entries(const Parameters                               &prm,
                      const std::function<bool(const std::string &)> &counts)
  {
    // Entries that later releases add must not change the sum, so those at
    // their defaults are left out; and an input file counts by its bytes, not
    // by its place.

    std::string              values;
    std::vector<std::string> path;
    for (const Statement &statement :
         parse_statements(decode_lines(prm.print(false)), ""))
      if (statement.kind == Statement::Kind::subsection)
        path.push_back(statement.name);
      else if (statement.kind == Statement::Kind::end)
        path.pop_back();
      else if (const std::string entry =
                 join(path, "/") + (path.empty() ? "" : "/") + statement.name;
               counts(entry) && !prm.is_default(entry))
        {
          std::error_code error;
          const bool      is_file =
            prm.pattern(entry).kind == Pattern::Kind::input_path &&
            std::filesystem::is_regular_file(statement.value, error);
          values.append(entry).append(
            is_file ? read_file(statement.value, std::string::npos) :
                      statement.value);
        }
    return checksum(values.data(), values.size());
  }
} // namespace PhononGSIS::detail
