#pragma once

#include "app/checkpoint_file.h"
#include "output/study_table.h"
#include "support/cache.h"

namespace PhononGSIS::detail
{
  /**
   * The points of a study that have succeeded, with their results: its
   * checkpoint.
   */
  class StudyProgress
  {
  public:
    explicit StudyProgress(const Parameters &prm);

    /** Returns whether the directory has a checkpoint. */
    bool
    load(const OutputDirectory &directory);

    void
    save(const OutputDirectory &directory) const;

    /** Remember what the files that a point reads hold now. */
    void
    note_inputs(std::size_t       point,
                const Parameters &own,
                const Resources  &resources);

    /** Throw an InputError if they have changed since. */
    void
    require_same_inputs(std::size_t            point,
                        const Parameters      &own,
                        const Resources       &resources,
                        const OutputDirectory &directory) const;

    std::map<std::size_t, StudyTable::Row> results;

  private:
    /** By point: checksums of the material and mesh, if files gave them. */
    std::map<std::size_t, double> inputs;

    Identity identity;
  };
} // namespace PhononGSIS::detail
