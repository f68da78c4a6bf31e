#pragma once

#include "driver/checkpoint_file.h"
#include "output/study_table.h"

namespace PhononGSIS::detail
{
  /** The points of a study that have succeeded, with their results: its
   * checkpoint. */
  class StudyProgress
  {
  public:
    explicit StudyProgress(const Parameters &prm);

    /** Returns whether the directory has a checkpoint. */
    bool
    load(const OutputDirectory &directory);

    void
    save(const OutputDirectory &directory) const;

    std::map<std::size_t, StudyTable::Row> results;

  private:
    Identity identity;
  };
} // namespace PhononGSIS::detail
