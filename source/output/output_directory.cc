#include <phonon_gsis/base/errors.h>

#include "output/atomic_file.h"
#include "output/checkpoint_format.h"
#include "output/output_directory.h"
#include "support/communicator.h"
#include "support/text.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace PhononGSIS::detail
{
  namespace fs = std::filesystem;

  namespace
  {
    const char *const ledger_name = ".phonon-gsis-files";

    unsigned long
    file_checksum(const fs::path &file)
    {
      std::ifstream     in(file, std::ios::binary);
      std::vector<char> buffer(1U << 16U);
      unsigned long     sum = 0;
      while (in.read(buffer.data(), buffer.size()).gcount() > 0)
        sum = checksum(buffer.data(), in.gcount(), sum);
      return sum;
    }

    bool
    is_present(const fs::path &file)
    {
      std::error_code ignored;
      return exists(fs::symlink_status(file, ignored));
    }

    void
    move_aside(const fs::path &file)
    {
      fs::path target = file.string() + ".old";
      for (unsigned int n = 2; is_present(target); ++n)
        target = concat(file.string(), ".old", n);
      if (rename(file.c_str(), target.c_str()) != 0)
        throw_write_error(file, errno);
    }
  } // namespace

  class OutputDirectory::Ledger
  {
  public:
    explicit Ledger(fs::path directory)
      : root(std::move(directory))
    {
      std::error_code error;
      fs::create_directories(root, error);
      if (error)
        throw_write_error(root, error.value());
      descriptor = open((root / ledger_name).c_str(),
                        O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC,
                        0666);
      if (descriptor < 0)
        throw_write_error(root, errno);
      if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        {
          close(descriptor);
          throw OutputError(
            "another run is writing to " + root.string() +
            ". Wait for it, or choose another Output/Directory.");
        }

      std::ifstream in(root / ledger_name);
      unsigned long sum = 0;
      for (std::string name; in >> sum && std::getline(in >> std::ws, name);)
        if (stays_inside(name))
          files[name].insert(sum);
    }

    Ledger(const Ledger &) = delete;
    Ledger &
    operator=(const Ledger &) = delete;

    ~Ledger()
    {
      close(descriptor);
    }

    /** Whether a relative path leads to the directory's inside, by no link. */
    bool
    stays_inside(const fs::path &name) const
    {
      fs::path walked = root;
      for (const fs::path &part : name.parent_path())
        if (std::error_code error;
            part == ".." || fs::is_symlink(walked /= part, error))
          return false;
      return name.is_relative() && name.has_filename() &&
             name.filename() != ".." && name.filename() != "." &&
             name != ledger_name &&
             name.string().find('\n') == std::string::npos;
    }

    bool
    is_ours(const fs::path &name) const
    {
      std::error_code ignored;
      const auto      entry = files.find(name);
      return entry != files.end() &&
             is_regular_file(fs::symlink_status(root / name, ignored)) &&
             entry->second.count(file_checksum(root / name)) > 0;
    }

    /** The entry is made before the file, so that a kill leaves no stranger. */
    void
    enter(const fs::path &name, const unsigned long sum)
    {
      if (!write_all(descriptor, concat(sum, ' ', name.string(), '\n')))
        throw_write_error(root / name, errno);
      files[name].insert(sum);
    }

    void
    clear(const fs::path                              &within,
          const std::function<bool(const fs::path &)> &is_kept)
    {
      std::error_code ignored;
      std::string     remaining;
      for (auto entry = files.begin(); entry != files.end();)
        {
          const fs::path &name = entry->first;
          if (is_kept(name) ||
              (!within.empty() && name.parent_path() != within))
            {
              for (const unsigned long sum : entry->second)
                remaining += concat(sum, ' ', name.string(), '\n');
              ++entry;
              continue;
            }
          if (is_ours(name))
            fs::remove(root / name, ignored);
          if (is_present(root / name))
            move_aside(root / name);
          fs::remove(partial_name(root / name), ignored);
          for (fs::path folder = name.parent_path(); !folder.empty();
               folder          = folder.parent_path())
            rmdir((root / folder).c_str());
          entry = files.erase(entry);
        }
      if (within.empty() &&
          (ftruncate(descriptor, 0) != 0 || !write_all(descriptor, remaining)))
        throw_write_error(root, errno);
    }

    const fs::path root;

  private:
    int descriptor = -1;

    /** The checksums of each version of each file. */
    std::map<fs::path, std::set<unsigned long>> files;
  };

  OutputDirectory::OutputDirectory(const fs::path &path, Communicator all)
    : ranks(std::move(all))
    , root(path)
  {
    ranks.on_first([&] { ledger = std::make_shared<Ledger>(path); });
  }

  void
  OutputDirectory::remove_old_results(
    const std::function<bool(const std::string &)> &kept) const
  {
    const auto is_kept = [&](const fs::path &name) {
      return kept && name.parent_path() == subfolder && kept(name.filename());
    };
    ranks.on_first([&] {
      ledger->clear(subfolder, is_kept);
      for (const char *const name : {"summary.json",
                                     "solution.vtu",
                                     "solution.pvtu",
                                     "convergence.csv",
                                     "study.csv",
                                     "study.pvd",
                                     "history.csv",
                                     "solution.pvd",
                                     "checkpoint.bin"})
        if (!is_kept(subfolder / name) && is_present(path() / name))
          move_aside(path() / name);
    });
  }

  OutputDirectory
  OutputDirectory::folder(const std::string &name) const
  {
    OutputDirectory inner = *this;
    inner.subfolder /= name;
    return inner;
  }

  void
  OutputDirectory::announce(const std::string  &name,
                            const unsigned long sum) const
  {
    const fs::path relative = subfolder / name, file = ledger->root / relative;
    if (!ledger->stays_inside(relative))
      throw OutputError("refusing to write " + quote(relative) +
                        ", which leads out of the output directory.");

    std::error_code error;
    fs::create_directories(file.parent_path(), error);
    if (error)
      throw_write_error(file, error.value());
    if (is_present(file) && !ledger->is_ours(relative))
      move_aside(file);
    ledger->enter(relative, sum);
  }

  void
  OutputDirectory::write(const std::string &name,
                         const std::string &bytes) const
  {
    ranks.on_first([&] {
      announce(name, checksum(bytes.data(), bytes.size()));
      write_atomically(path() / name, bytes);
    });
  }

  void
  OutputDirectory::write_joined(const std::string &name,
                                const std::string &own) const
  {
    const std::uint32_t sum = joint_checksum(own, ranks);
    ranks.on_first([&] { announce(name, sum); });
    write_atomically(path() / name, own, ranks);
  }

  void
  OutputDirectory::write_pieces(const std::vector<std::string> &names,
                                const std::string              &own) const
  {
    const std::vector<double> sums =
      ranks.all_gather({double(checksum(own.data(), own.size()))});
    ranks.on_first([&] {
      for (std::size_t rank = 0; rank < names.size(); ++rank)
        announce(names[rank], static_cast<unsigned long>(sums[rank]));
    });
    ranks.together([&] {
      if (ranks.rank() < names.size())
        write_atomically(path() / names[ranks.rank()], own);
    });
  }

  void
  OutputDirectory::remove(const std::string &name) const
  {
    ranks.on_first([&] {
      if (std::error_code ignored; ledger->is_ours(subfolder / name))
        fs::remove(path() / name, ignored);
    });
  }

  fs::path
  OutputDirectory::path() const
  {
    return subfolder.empty() ? root : root / subfolder;
  }
} // namespace PhononGSIS::detail
