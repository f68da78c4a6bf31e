#pragma once

#include <phonon_gsis/base/parameters.h>

#include "output/checkpoint_format.h"
#include "output/output_directory.h"

namespace PhononGSIS::detail
{
  /** Of a solve or of a study, each in its own directory. */
  inline const std::string checkpoint_name = "checkpoint.bin";

  /** Write a checkpoint of all ranks' @p own contents in turn. */
  void
  write_checkpoint(const OutputDirectory &directory,
                   const Identity        &identity,
                   RecordWriter           own);

  /**
   * Let @p use read through a directory's checkpoint, on each rank by itself. Returns false if
   * there is none. A checkpoint that cannot be used is an InputError with the
   * remedy.
   */
  bool
  read_checkpoint(const OutputDirectory                     &directory,
                  const Identity                            &identity,
                  const std::function<void(RecordReader &)> &use);

  /** The checksum of the values of the entries that @p counts. */
  std::uint32_t
  checksum_of_entries(const Parameters                               &prm,
                      const std::function<bool(const std::string &)> &counts);
} // namespace PhononGSIS::detail
