#include "support/parallel.h"
#include "transport/kernel/kernel_cells.h"
#include "transport/schedule/angle_set.h"

#include <algorithm>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    /**
     * Shares the directions among the threads and runs the kernel. Each thread
     * has a fixed set of directions and sums of its own, which are added in
     * order, so a run gives the same bits every time.
     */
    class FastSweep : public Sweep
    {
    public:
      FastSweep(const PhaseSpace &phase_space, InstructionSet set);

    private:
      void
      start(const SweepSources        &sources,
            const std::vector<Moment> &moments,
            FaceValues                 face_fluxes) override;

      void
      sweep_stage(std::size_t stage) override;

      SweepResult
      finish(const std::vector<Moment> &moments) override;

      struct Worker
      {
        /** By stage: single directions, or else angle sets. */
        std::vector<std::vector<Stage::Piece>> pieces;
        std::vector<std::vector<AngleSet>>     angle_sets;

        AlignedArray wavefront, face_buffers, solutions, factors, mode_sums;

        /**
         * Zero between sweeps. The thread unpacks them while they are in its
         * cache.
         */
        LargeArray          sums;
        std::vector<double> fields;

        std::vector<Vector3> mode_currents;
      };

      void
      prepare(std::size_t thread);
      AlignedArray
      mode_table(const std::vector<Moment> &moments) const;
      void
      sweep_share(Kernel::Job job, std::size_t stage, Worker &worker) const;
      void
      sweep_set(Kernel::Job     job,
                const AngleSet &angle_set,
                Worker         &worker) const;

      /** Run a job whose lanes hold @p count directions from @p first. */
      void
      run_kernel(const Kernel::Job &job,
                 unsigned int       first,
                 unsigned int       count,
                 Worker            &worker) const;

      const InstructionSet set;
      KernelCells          cells;
      const unsigned int   set_size;
      const unsigned int   mode_stride;

      /** For each set of an angle set's directions: 1 in its lanes, else 0. */
      AlignedArray lane_masks;

      std::vector<Worker> workers;

      /**
       * What all threads' jobs share in the present sweep, and two of its
       * tables.
       */
      Kernel::Job                common = {};
      AlignedArray               modes;
      std::vector<unsigned char> is_directional;
    };

    FastSweep::FastSweep(const PhaseSpace &phase_space,
                         InstructionSet    instruction_set)
      : Sweep(phase_space)
      , set(std::move(instruction_set))
      , cells(phase_space, set.lanes)
      , set_size(std::gcd(
          order.shares.set_size,
          angle_set_size(phase_space.media.width, set.lanes, cells.most_dofs)))
      , mode_stride(cells.padded(phase_space.media.width))
      , workers(order.shares.n_threads)
    {
      for (unsigned int members = 0; members < 1U << set_size; ++members)
        for (unsigned int lane = 0; lane < set.lanes; ++lane)
          lane_masks.push_back(members >> lane / phase_space.media.width & 1U);
      parallel_for(workers.size(),
                   [&](const std::size_t thread) { prepare(thread); });
    }

    void
    FastSweep::prepare(const std::size_t thread)
    {
      Worker     &worker    = workers[thread];
      std::size_t n_buffers = order.n_buffers;
      for (const Stage &stage : order.stages)
        {
          std::map<unsigned int, std::vector<Stage::Piece>> by_set;
          std::vector<Stage::Piece> &pieces = worker.pieces.emplace_back();
          for (const Stage::Piece &piece : stage.pieces)
            if (order.shares.thread(piece.direction) == thread)
              (set_size > 1 ? by_set[piece.direction / set_size] : pieces)
                .push_back(piece);

          std::vector<AngleSet> &angle_sets = worker.angle_sets.emplace_back();
          for (const auto &members : by_set)
            n_buffers = std::max<std::size_t>(
              n_buffers,
              angle_sets.emplace_back(grid, order, members.second, set_size)
                .n_buffers);
        }

      const std::size_t buffer_size =
                          std::size_t(grid.n_face_points) * mode_stride,
                        n = cells.most_dofs;
      worker.wavefront.resize(n_buffers * buffer_size);
      worker.face_buffers.resize(grid.most_faces * buffer_size);
      worker.solutions.resize(n * mode_stride);
      worker.factors.resize(n * (n + 1) / 2 * set.lanes *
                            Kernel::most_packs_at_once);
      worker.mode_sums.resize(phase_space.media.size() * mode_stride);
    }

    /** Spare lanes solve a harmless problem whose result has no weight. */
    AlignedArray
    FastSweep::mode_table(const std::vector<Moment> &moments) const
    {
      const unsigned int width = phase_space.media.width;
      const std::size_t  size =
        (Kernel::first_moment_row + moments.size()) * mode_stride;
      AlignedArray tables(phase_space.media.size() * size);
      for (std::size_t region = 0; region < phase_space.media.size(); ++region)
        {
          const Medium &medium = phase_space.media[region];
          double *const table  = &tables[region * size];
          std::fill_n(
            &table[Kernel::extinction_row * mode_stride], mode_stride, 1.);
          for (unsigned int lane = 0; lane < set_size * width; ++lane)
            if (const unsigned int m = lane % width; m < medium.modes.size())
              {
                table[Kernel::extinction_row * mode_stride + lane] =
                  medium.extinction[m];
                for (const auto &[row, source] :
                     {std::pair{Kernel::exchange_row, Medium::exchange},
                      {Kernel::drift_row, Medium::drift},
                      {Kernel::heating_row, Medium::heating}})
                  table[row * mode_stride + lane] = medium.emission[source][m];
                for (std::size_t i = 0; i < moments.size(); ++i)
                  table[(Kernel::first_moment_row + i) * mode_stride + lane] =
                    moments[i].weights[region * width + m];
              }
        }
      return tables;
    }

    void
    FastSweep::run_kernel(const Kernel::Job &job,
                          const unsigned int first,
                          const unsigned int count,
                          Worker            &worker) const
    {
      std::fill(worker.mode_sums.begin(), worker.mode_sums.end(), 0.);
      set.sweep(job);
      for (unsigned int lane = 0; lane < count * job.width; ++lane)
        {
          const auto &[s, weight] =
            phase_space.directions[first + lane / job.width];
          for (std::size_t region = 0; region < phase_space.media.size();
               ++region)
            for (unsigned int d = 0; d < grid.dimension; ++d)
              worker.mode_currents[region * job.width + lane % job.width][d] +=
                weight * s[d] * worker.mode_sums[region * mode_stride + lane];
        }
    }

    void
    FastSweep::sweep_set(Kernel::Job     job,
                         const AngleSet &angle_set,
                         Worker         &worker) const
    {
      const unsigned int count = std::min<std::size_t>(
        set_size, phase_space.directions.size() - angle_set.first_direction);
      AlignedArray lane_directions(4 * set.lanes);
      for (unsigned int lane = 0; lane < count * job.width; ++lane)
        {
          const auto &[s, weight] =
            phase_space
              .directions[angle_set.first_direction + lane / job.width];
          for (unsigned int row = 0; row < 4; ++row)
            lane_directions[row * set.lanes + lane] = row < 3 ? s[row] : weight;
        }
      job.lane_directions = lane_directions.data();
      job.lane_masks      = lane_masks.data();
      job.set_steps       = angle_set.steps.data();
      job.set_faces       = angle_set.faces.data();
      job.stored_copies   = angle_set.copies.data();
      job.n_steps         = angle_set.steps.size();
      run_kernel(job, angle_set.first_direction, count, worker);
    }

    void
    FastSweep::sweep_share(Kernel::Job       job,
                           const std::size_t stage,
                           Worker           &worker) const
    {
      if (stage == 0)
        {
          const std::size_t n_sums = cells.field_size * job.n_fields;
          if (worker.sums.size() < n_sums)
            worker.sums = LargeArray(n_sums);

          worker.mode_currents.assign(phase_space.media.size() * job.width,
                                      Vector3());
        }
      job.wavefront    = worker.wavefront.data();
      job.face_buffers = worker.face_buffers.data();
      job.solutions    = worker.solutions.data();
      job.factors      = worker.factors.data();
      job.sums         = worker.sums.data();
      job.mode_sums    = worker.mode_sums.data();

      for (const AngleSet &angle_set : worker.angle_sets[stage])
        sweep_set(job, angle_set, worker);
      for (const auto &[j, first, count] : worker.pieces[stage])
        {
          std::copy_n(phase_space.directions[j].s.components.begin(), 3, job.s);
          job.weight  = phase_space.directions[j].weight;
          job.steps   = order.step(j, first).words;
          job.n_steps = count;
          run_kernel(job, j, 1, worker);
        }
      if (stage + 1 == order.stages.size())
        cells.unpack_sums(worker.sums.data(), job.n_fields, worker.fields);
    }

    SweepResult
    FastSweep::finish(const std::vector<Moment> &moments)
    {
      SweepResult           result(phase_space, moments);
      std::vector<double *> fields;
      for (std::vector<double> &moment : result.moments)
        for (std::size_t first = 0; first < moment.size(); first += grid.n_dofs)
          fields.push_back(&moment[first]);

      const std::size_t chunk    = 4096,
                        n_chunks = (grid.n_dofs + chunk - 1) / chunk;
      parallel_for(fields.size() * n_chunks, [&](const std::size_t task) {
        const std::size_t f = task / n_chunks, first = task % n_chunks * chunk,
                          end = std::min(first + chunk, grid.n_dofs);
        for (const Worker &worker : workers)
          for (std::size_t i = first; i < end; ++i)
            fields[f][i] += worker.fields[f * grid.n_dofs + i];
      });
      for (const Worker &worker : workers)
        for (std::size_t m = 0; m < result.mode_currents.size(); ++m)
          result.mode_currents[m] += worker.mode_currents[m];
      return result;
    }

    void
    FastSweep::sweep_stage(const std::size_t stage)
    {
      parallel_for(workers.size(), [&](const std::size_t thread) {
        sweep_share(common, stage, workers[thread]);
      });
    }

    void
    FastSweep::start(const SweepSources        &sources,
                     const std::vector<Moment> &moments,
                     const FaceValues           face_fluxes)
    {
      cells.pack_sources(sources);
      modes = mode_table(moments);
      is_directional.clear();

      Kernel::Job &job = common = {};
      for (const Moment &moment : moments)
        {
          is_directional.push_back(moment.directional ? 1 : 0);
          job.n_fields += moment.directional ? grid.dimension : 1;
        }
      job.dimension = grid.dimension;
      job.degree    = grid.degree;
      job.cells     = cells.cells.data();
      if (cells.triangle_basis)
        job.triangle = cells.triangle_basis->tables();
      job.step_size             = order.step_size;
      job.width                 = phase_space.media.width;
      job.mode_stride           = mode_stride;
      job.modes                 = modes.data();
      job.table_size            = modes.size() / phase_space.media.size();
      job.has_normal_scattering = sources.fields[Medium::exchange] != nullptr ||
                                  sources.fields[Medium::drift] != nullptr;
      job.has_heating    = sources.fields[Medium::heating] != nullptr;
      job.n_moments      = moments.size();
      job.is_directional = is_directional.data();
      job.face_fluxes    = face_fluxes.data;
    }
  } // namespace

  std::unique_ptr<Sweep>
  make_fast_sweep(const PhaseSpace &phase_space, const InstructionSet &set)
  {
    return std::make_unique<FastSweep>(phase_space, set);
  }
} // namespace PhononGSIS::detail
