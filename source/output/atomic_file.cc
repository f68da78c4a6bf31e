#include <phonon_gsis/base/errors.h>

#include "output/atomic_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>

namespace PhononGSIS::detail
{
  namespace fs = std::filesystem;

  fs::path
  partial_name(const fs::path &file)
  {
    return file.parent_path() / ('.' + file.filename().string() + ".partial");
  }

  void
  throw_write_error(const fs::path &file, const int code)
  {
    throw OutputError("cannot write " + file.string() + ": " +
                      std::strerror(code) +
                      ". Free some space, or choose another Output/Directory.");
  }

  bool
  write_all(const int descriptor, const std::string &bytes)
  {
    for (std::size_t done = 0; done < bytes.size();)
      if (const ssize_t count =
            write(descriptor, bytes.data() + done, bytes.size() - done);
          count >= 0)
        done += count;
      else if (errno != EINTR)
        return false;
    return true;
  }

  void
  write_atomically(const fs::path     &file,
                   const std::string  &bytes,
                   const Communicator &ranks)
  {
    const fs::path    partial   = partial_name(file);
    const std::size_t offset    = ranks.offset(bytes.size());
    const auto        write_own = [&](const int flags) {
      const int descriptor =
        open(partial.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666);
      if (descriptor < 0)
        throw_write_error(file, errno);
      int code = lseek(descriptor, offset, SEEK_SET) >= 0 &&
                     write_all(descriptor, bytes) ?
                          0 :
                          errno;
      if (close(descriptor) != 0 && code == 0)
        code = errno;
      if (code != 0)
        throw_write_error(file, code);
    };

    try
      {
        ranks.on_first([&] {
          unlink(partial.c_str());
          write_own(O_CREAT | O_EXCL);
        });
        ranks.together([&] {
          if (ranks.rank() > 0)
            write_own(O_NOFOLLOW);
        });
        ranks.on_first([&] {
          if (rename(partial.c_str(), file.c_str()) != 0)
            throw_write_error(file, errno);
        });
      }
    catch (const OutputError &)
      {
        unlink(partial.c_str());
        throw;
      }
  }
} // namespace PhononGSIS::detail
