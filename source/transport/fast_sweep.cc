#include <phonon_gsis/base/runtime.h>

#include "support/parallel.h"
#include "transport/kernel/kernel_cells.h"
#include "transport/schedule/angle_set.h"

#include <deque>
#include <map>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * Runs the kernel for the tasks of each stage. Whichever thread takes a task adds to
     * the sums of its team, in a fixed order, so a run gives the same bits every time.
     */
    class FastSweep : public Sweep
    {
    public:
      FastSweep(const PhaseSpace &phase_space, InstructionSet set);

    private:
      void
      start(const SweepSources        &sources,
            const std::vector<Moment> &moments) override;

      void
      sweep_stage(std::size_t stage) override;

      SweepResult
      finish(unsigned int part, const std::vector<Moment> &moments) override;

      /** A thread's memory for one part. */
      struct Workspace
      {
        AlignedArray modes, wavefront, face_buffers, solutions, factors,
          mode_sums;
      };

      /** The real part, or the imaginary one. */
      struct Part
      {
        Part(const PhaseSpace &phase_space, const unsigned int lanes)
          : cells(phase_space, lanes)
          , sums(phase_space.order.tiles.n_teams)
        {}

        KernelCells            cells;
        std::vector<Workspace> workspaces;

        /** By team. They are zero between sweeps. */
        std::vector<LargeArray> sums;

        /** SweepResult::mode_currents, for each chain of tasks. */
        std::vector<std::vector<Vector3>> mode_currents;

        /** What all threads' jobs share in the present sweep. */ Kernel::Job
          common = {};
      };

      void
      plan_angle_sets();

      /** Fill in a thread's tables of modes for @p count directions from @p first. */
      void
      set_modes(unsigned int  first,
                unsigned int  count,
                unsigned int  part,
                AlignedArray &tables) const;

      void
      set_mode(const Medium &medium,
               unsigned int  direction,
               unsigned int  mode,
               unsigned int  part,
               double       *column) const;

      /** The common job with a thread's memory, and a team's sums. */
      Kernel::Job
      job_for(Part &part, unsigned int team, unsigned int worker) const;

      void
      sweep_task(std::size_t stage, unsigned int index, unsigned int worker);

      void
      set_angle_set(const AngleSet &angle_set, Kernel::Job &job) const;

      void
      set_direction(const Stage::Piece &piece,
                    unsigned int        part,
                    Kernel::Job        &job) const;

      /** Run a job whose lanes hold the directions from @p first. */
      void
      run_kernel(std::array<Kernel::Job, 2> &jobs,
                 unsigned int                first,
                 unsigned int                chain,
                 unsigned int                worker);

      const InstructionSet set;
      std::deque<Part>     parts;
      unsigned int         set_size, mode_stride;

      /** For each set of an angle set's directions: 1 in its lanes, else 0. */
      AlignedArray lane_masks;

      /** Where the kernel takes angle sets: those of each stage and task. */
      std::vector<std::vector<std::vector<AngleSet>>> angle_sets;

      /** The most buffers of any wavefront. */
      std::size_t n_buffers;

      /** Of the present sweep. */
      const SweepSources        *given  = nullptr;
      const std::vector<Moment> *wanted = nullptr;
      std::vector<unsigned char> is_directional;
    };

    FastSweep::FastSweep(const PhaseSpace &phase_space,
                         InstructionSet    instruction_set)
      : Sweep(phase_space)
      , set(std::move(instruction_set))
      , n_buffers(order.n_buffers)
    {
      const unsigned int width = phase_space.media.width;
      const KernelCells &cells =
        parts.emplace_back(phase_space, set.lanes).cells;
      set_size =
        cells.take_angle_sets ?
          std::gcd(order.shares.set_size, angle_set_size(width, set.lanes)) :
          1;
      mode_stride = cells.padded(width);
      for (unsigned int members = 0; members < 1U << set_size; ++members)
        for (unsigned int lane = 0; lane < set.lanes; ++lane)
          lane_masks.push_back(members >> lane / width & 1U);
      if (set_size > 1)
        plan_angle_sets();
    }

    // The kernel's sets may be smaller than those that the tasks were made for.
    void
    FastSweep::plan_angle_sets()
    {
      std::vector<std::vector<Stage::Piece>>           members;
      std::vector<std::pair<std::size_t, std::size_t>> places;
      for (const Stage &stage : order.stages)
        {
          angle_sets.emplace_back(stage.tasks.size());
          for (std::size_t task = 0; task < stage.tasks.size(); ++task)
            {
              std::map<unsigned int, std::vector<Stage::Piece>> by_set;
              for (const Stage::Piece &piece : stage.tasks[task].pieces)
                by_set[piece.direction / set_size].push_back(piece);
              for (auto &[number, pieces] : by_set)
                {
                  members.push_back(std::move(pieces));
                  places.emplace_back(angle_sets.size() - 1, task);
                }
            }
        }

      std::vector<AngleSet> merged =
        merge_angle_sets(grid, order, members, set_size);
      for (std::size_t i = 0; i < merged.size(); ++i)
        {
          n_buffers = std::max<std::size_t>(n_buffers, merged[i].n_buffers);
          angle_sets[places[i].first][places[i].second].push_back(
            std::move(merged[i]));
        }
    }

    void
    FastSweep::set_mode(const Medium      &medium,
                        const unsigned int direction,
                        const unsigned int mode,
                        const unsigned int part,
                        double            *column) const
    {
      const Spectrum &spectrum = medium.along(direction);
      const auto      entry    = [&](const std::size_t row) -> double         &{
        return column[row * mode_stride];
      };
      entry(Kernel::extinction_row) =
        part_of(spectrum.extinction_at(given->rate, mode), part);
      entry(Kernel::slowness_row) = 1 / spectrum.modes[mode].velocity;
      entry(Kernel::exchange_row) = spectrum.emission[Medium::exchange][mode];
      entry(Kernel::heating_row)  = spectrum.emission[Medium::heating][mode];
      for (unsigned int d = 0; d < 3; ++d)
        entry(Kernel::drift_row + d) =
          spectrum.emission[Medium::drift][mode] *
          (phase_space.media.has_crystal ?
             medium.drift_axis(direction, mode)[d] :
             1);
      for (std::size_t i = 0; i < wanted->size(); ++i)
        entry(Kernel::first_moment_row + i) =
          (*wanted)[i].weight(medium, direction, mode);
    }

    // Without a crystal, only the directions change from one job to the next.
    void
    FastSweep::set_modes(const unsigned int first,
                         const unsigned int count,
                         const unsigned int part,
                         AlignedArray      &tables) const
    {
      const Media      &media  = phase_space.media;
      const std::size_t size   = parts[part].common.table_size;
      const bool        is_new = tables.empty();
      tables.resize(media.size() * size);
      for (std::size_t region = 0; region < media.size(); ++region)
        {
          // Spare lanes solve a harmless problem whose result has no weight.
          double *const table = &tables[region * size];
          std::fill_n(table, Kernel::extinction_row * mode_stride, 0.);
          if (is_new)
            std::fill_n(
              &table[Kernel::extinction_row * mode_stride], mode_stride, 1.);

          for (unsigned int lane = 0;
               lane < (set_size > 1 ? count * media.width : 1);
               ++lane)
            {
              const auto &[s, weight] =
                media[region].directions[first + lane / media.width];
              for (unsigned int d = 0; d < 4; ++d)
                table[(Kernel::direction_row + d) * mode_stride + lane] =
                  d < 3 ? s[d] : weight;
            }
          for (unsigned int member = 0;
               (is_new || media.has_crystal) && member < set_size;
               ++member)
            for (unsigned int m = 0; m < media[region].modes.size(); ++m)
              set_mode(media[region],
                       first + std::min(member, count - 1),
                       m,
                       part,
                       table + member * media.width + m);
        }
    }

    void
    FastSweep::run_kernel(std::array<Kernel::Job, 2> &jobs,
                          const unsigned int          first,
                          const unsigned int          chain,
                          const unsigned int          worker)
    {
      const unsigned int count =
        std::min(set_size, phase_space.n_directions() - first);
      for (std::size_t part = 0; part < given->parts.size(); ++part)
        {
          AlignedArray &modes = parts[part].workspaces[worker].modes;
          set_modes(first, count, part, modes);
          jobs[part].modes = modes.data();
        }
      set.sweep(jobs[0]);

      const Media &media = phase_space.media;
      for (std::size_t part = 0; part < given->parts.size(); ++part)
        {
          Workspace            &own      = parts[part].workspaces[worker];
          std::vector<Vector3> &currents = parts[part].mode_currents[chain];
          for (std::size_t region = 0; region < media.size(); ++region)
            for (unsigned int member = 0; member < count; ++member)
              {
                const auto &[s, weight] =
                  media[region].directions[first + member];
                const std::vector<double> &fluxes =
                  media[region].along(first + member).flux_weights;
                const double *const sums =
                  &own.mode_sums[region * mode_stride + member * media.width];
                for (std::size_t m = 0; m < fluxes.size(); ++m)
                  for (unsigned int d = 0; d < grid.dimension; ++d)
                    currents[region * media.width + m][d] +=
                      weight * s[d] * fluxes[m] * sums[m];
              }
          std::fill(own.mode_sums.begin(), own.mode_sums.end(), 0.);
        }
    }

    void
    FastSweep::set_angle_set(const AngleSet &angle_set, Kernel::Job &job) const
    {
      job.lane_masks    = lane_masks.data();
      job.set_steps     = angle_set.steps.data();
      job.set_faces     = angle_set.faces.data();
      job.stored_copies = angle_set.copies.data();
      job.n_steps       = angle_set.steps.size();
    }

    Kernel::Job
    FastSweep::job_for(Part              &part,
                       const unsigned int team,
                       const unsigned int worker) const
    {
      Kernel::Job job = part.common;
      Workspace  &own = part.workspaces[worker];
      if (own.solutions.empty())
        {
          const std::size_t buffer_size =
                              std::size_t(grid.n_face_points) * mode_stride,
                            n = part.cells.most_dofs;
          own.wavefront.resize(n_buffers * buffer_size);
          own.face_buffers.resize(grid.most_faces * buffer_size);
          own.solutions.resize(n * mode_stride);
          own.factors.resize(n * (n + 1) / 2 * set.lanes *
                             Kernel::most_packs_at_once);
          own.mode_sums.resize(phase_space.media.size() * mode_stride);
        }

      job.wavefront    = own.wavefront.data();
      job.face_buffers = own.face_buffers.data();
      job.solutions    = own.solutions.data();
      job.factors      = own.factors.data();
      job.sums         = part.sums[team].data();
      job.mode_sums    = own.mode_sums.data();
      return job;
    }

    void
    FastSweep::set_direction(const Stage::Piece &piece,
                             const unsigned int  part,
                             Kernel::Job        &job) const
    {
      const unsigned int j = piece.direction;

      job.steps   = order.step(j, piece.first).words;
      job.n_steps = piece.count;

      // The imaginary part adds its share to what the real one has kept.
      const StepStorage        &storage = given->storage;
      const Distribution *const base = part == 0 ? storage.base : storage.kept;
      job.earlier                    = storage.earlier != nullptr ?
                                         storage.earlier->values[j].data() :
                                         nullptr;
      job.kept =
        storage.kept != nullptr ? storage.kept->values[j].data() : nullptr;
      job.base = base != nullptr ? base->values[j].data() : nullptr;
    }

    void
    FastSweep::sweep_task(const std::size_t  stage,
                          const unsigned int index,
                          const unsigned int worker)
    {
      const Stage::Task         &task    = order.stages[stage].tasks[index];
      const std::size_t          n_parts = given->parts.size();
      std::array<Kernel::Job, 2> jobs    = {};
      for (std::size_t part = 0; part < n_parts; ++part)
        jobs[part] = job_for(parts[part], task.team, worker);
      jobs[0].imaginary = n_parts == 2 ? &jobs[1] : nullptr;

      if (set_size > 1)
        for (const AngleSet &angle_set : angle_sets[stage][index])
          {
            set_angle_set(angle_set, jobs[0]);
            run_kernel(jobs, angle_set.first_direction, task.chain, worker);
          }
      else
        for (const Stage::Piece &piece : task.pieces)
          {
            for (std::size_t part = 0; part < n_parts; ++part)
              set_direction(piece, part, jobs[part]);
            run_kernel(jobs, piece.direction, task.chain, worker);
          }
    }

    SweepResult
    FastSweep::finish(const unsigned int         part,
                      const std::vector<Moment> &moments)
    {
      SweepResult           result(phase_space, moments);
      std::vector<double *> fields;
      for (std::vector<double> &moment : result.moments)
        for (std::size_t first = 0; first < moment.size(); first += grid.n_dofs)
          fields.push_back(&moment[first]);

      parts[part].cells.unpack_sums(parts[part].sums, fields);

      for (const std::vector<Vector3> &currents : parts[part].mode_currents)
        for (std::size_t m = 0; m < currents.size(); ++m)
          result.mode_currents[m] += currents[m];
      return result;
    }

    void
    FastSweep::sweep_stage(const std::size_t stage)
    {
      order.stages[stage].graph.run(
        [&](const unsigned int task, const unsigned int worker) {
          sweep_task(stage, task, worker);
        });
    }

    void
    FastSweep::start(const SweepSources        &sources,
                     const std::vector<Moment> &moments)
    {
      AssertThrow(set_size == 1 || (sources.parts.size() == 1 &&
                                    sources.storage.kept == nullptr),
                  dealii::ExcMessage("angle sets serve steady sweeps only"));
      given  = &sources;
      wanted = &moments;
      is_directional.clear();
      unsigned int n_fields = 0;
      for (const Moment &moment : moments)
        {
          is_directional.push_back(moment.directional ? 1 : 0);
          n_fields += moment.directional ? grid.dimension : 1;
        }

      for (unsigned int index = 0; index < sources.parts.size(); ++index)
        {
          Part       &part   = index < parts.size() ?
                                 parts[index] :
                                 parts.emplace_back(phase_space, set.lanes);
          const auto &fields = sources.parts[index].fields;
          part.cells.pack_sources(sources.parts[index]);

          part.workspaces.resize(thread_count());
          for (Workspace &own : part.workspaces)
            own.modes.clear();
          for (LargeArray &sums : part.sums)
            if (sums.size() < part.cells.field_size * n_fields)
              sums = LargeArray(part.cells.field_size * n_fields);
          part.mode_currents.assign(
            order.tiles.n_teams * order.tiles.n_tiles,
            std::vector<Vector3>(phase_space.media.size() *
                                 phase_space.media.width));

          Kernel::Job &job = part.common = {};
          part.cells.describe(job);
          job.step_size   = order.step_size;
          job.width       = phase_space.media.width;
          job.mode_stride = mode_stride;
          job.table_size =
            (Kernel::first_moment_row + moments.size()) * mode_stride;
          job.is_drift_by_axis      = phase_space.media.has_crystal;
          job.has_normal_scattering = fields[Medium::exchange] != nullptr ||
                                      fields[Medium::drift] != nullptr;
          job.has_heating    = fields[Medium::heating] != nullptr;
          job.n_moments      = moments.size();
          job.n_fields       = n_fields;
          job.is_directional = is_directional.data();
          job.face_fluxes    = sources.parts[index].face_fluxes.data;
          job.rate           = part_of(sources.rate, index);
          job.kept_share     = sources.storage.shares[index];
        }
    }
  } // namespace

  std::unique_ptr<Sweep>
  make_fast_sweep(const PhaseSpace &phase_space, const InstructionSet &set)
  {
    return std::make_unique<FastSweep>(phase_space, set);
  }
} // namespace PhononGSIS::detail
