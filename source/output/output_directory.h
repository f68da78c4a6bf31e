#pragma once

#include "support/communicator.h"

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

namespace PhononGSIS::detail
{
  /**
   * The directory that a run writes to, or a folder within it.
   *
   * A hidden ledger lists each file that the program wrote there, with its
   * checksum. Only such files are ever deleted or replaced. Any other file that
   * is in the way is renamed to NAME.old, NAME.old2 and so on.
   *
   * Under MPI all ranks make the same calls, and rank 0 keeps the ledger.
   */
  class OutputDirectory
  {
  public:
    /**
     * Create it if need be, and lock it. An OutputError if it is not writable.
     */
    OutputDirectory(const std::filesystem::path &path, Communicator ranks);

    /**
     * Clear away whatever could pass for a result of the coming run, but for
     * the files whose names are @p kept. In a folder, only that folder's.
     */
    void
    remove_old_results(
      const std::function<bool(const std::string &)> &kept = nullptr) const;

    OutputDirectory
    folder(const std::string &name) const;

    /** A file of rank 0's bytes. */
    void
    write(const std::string &name, const std::string &bytes) const;

    /** One file of all ranks' @p own bytes in turn. */
    void
    write_joined(const std::string &name, const std::string &own) const;

    /** A file for each of the first ranks, of its @p own bytes. */
    void
    write_pieces(const std::vector<std::string> &names,
                 const std::string              &own) const;

    /** Delete a file of the program's, if it is there. */
    void
    remove(const std::string &name) const;

    std::filesystem::path
    path() const;

    Communicator ranks;

  private:
    class Ledger;

    /** On rank 0: make room for a file with this checksum, and enter it in the ledger. */
    void
    announce(const std::string &name, unsigned long sum) const;

    std::shared_ptr<Ledger> ledger;
    std::filesystem::path   root;
    std::filesystem::path   subfolder;
  };
} // namespace PhononGSIS::detail
