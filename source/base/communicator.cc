#include <phonon_gsis/base/errors.h>

#include "base/communicator.h"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <numeric>
#include <thread>

namespace PhononGSIS::detail
{
  namespace
  {
    /** MPI counts in int, so longer messages go in parts. */
    constexpr std::size_t longest_part = 1U << 27U;

    /** Call @p send(first, count) for each part. */
    template <typename Send>
    void
    in_parts(const std::size_t size, const Send &send)
    {
      for (std::size_t first = 0; first < size; first += longest_part)
        send(first, static_cast<int>(std::min(longest_part, size - first)));
    }

    void
    send_bytes(const std::string &bytes,
               const unsigned int to,
               const int          handle)
    {
      const std::uint64_t size = bytes.size();
      MPI_Send(&size, 1, MPI_UINT64_T, to, 0, MPI_Comm_f2c(handle));
      in_parts(size, [&](const std::size_t first, const int count) {
        MPI_Send(&bytes[first], count, MPI_BYTE, to, 0, MPI_Comm_f2c(handle));
      });
    }

    std::string
    receive_bytes(const unsigned int from, const int handle)
    {
      MPI_Comm      comm = MPI_Comm_f2c(handle);
      std::uint64_t size = 0;
      MPI_Recv(&size, 1, MPI_UINT64_T, from, 0, comm, MPI_STATUS_IGNORE);
      std::string bytes(size, '\0');
      in_parts(size, [&](const std::size_t first, const int count) {
        MPI_Recv(
          &bytes[first], count, MPI_BYTE, from, 0, comm, MPI_STATUS_IGNORE);
      });
      return bytes;
    }

    bool
    mpi_is_running()
    {
      int started = 0, ended = 0;
      MPI_Initialized(&started);
      MPI_Finalized(&ended);
      return started != 0 && ended == 0;
    }

    bool
    started_by_launcher()
    {
      const auto names = {"OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK"};
      return std::any_of(names.begin(), names.end(), [](const char *name) {
        return std::getenv(name) != nullptr;
      });
    }

    void
    require_mpi()
    {
      if (mpi_is_running())
        return;

      // A lone process needs neither Open MPI's daemon nor its network probes.
      if (!started_by_launcher())
        for (const auto &[name, value] :
             {std::pair{"OMPI_MCA_ess_singleton_isolated", "1"},
              {"OMPI_MCA_pml", "ob1"},
              {"OMPI_MCA_btl", "self"}})
          setenv(name, value, 0);

      int provided = 0;
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
      std::atexit([] {
        if (mpi_is_running())
          MPI_Finalize();
      });
    }

    /** A second copy of the world, on which no unfinished work can be pending.
     */
    MPI_Comm meeting_place = MPI_COMM_NULL;

    std::string
    describe_current_exception()
    {
      try
        {
          throw;
        }
      catch (const InputError &error)
        {
          return 'I' + error.entry + '\n' + error.what();
        }
      catch (const OutputError &error)
        {
          return std::string("O") + error.what();
        }
      catch (const std::exception &error)
        {
          return std::string("F") + error.what();
        }
    }

    [[noreturn]] void
    throw_described(const std::string &text)
    {
      if (text[0] == 'I')
        throw InputError(text.substr(1, text.find('\n') - 1),
                         text.substr(text.find('\n') + 1));
      if (text[0] == 'O')
        throw OutputError(text.substr(1));
      throw std::runtime_error(text.substr(1));
    }
  } // namespace

  Communicator::Communicator(const int handle, const bool owned)
    : mpi_handle(new int(handle), [owned](const int *stored) {
      if (MPI_Comm comm =
            owned && mpi_is_running() ? MPI_Comm_f2c(*stored) : MPI_COMM_NULL;
          comm != MPI_COMM_NULL)
        MPI_Comm_free(&comm);
      delete stored;
    })
  {
    int size = 0, rank = 0;
    MPI_Comm_size(MPI_Comm_f2c(handle), &size);
    MPI_Comm_rank(MPI_Comm_f2c(handle), &rank);
    n_ranks  = size;
    own_rank = rank;
  }

  const Communicator &
  Communicator::world()
  {
    static const Communicator all = [] {
      if (!started_by_launcher() && !mpi_is_running())
        return Communicator();
      require_mpi();
      MPI_Comm_dup(MPI_COMM_WORLD, &meeting_place);
      return Communicator(MPI_Comm_c2f(MPI_COMM_WORLD), false);
    }();
    return all;
  }

  int
  Communicator::handle() const
  {
    require_mpi();
    return mpi_handle ? *mpi_handle : MPI_Comm_c2f(MPI_COMM_SELF);
  }

  Communicator
  Communicator::split(const unsigned int colour) const
  {
    if (n_ranks == 1)
      return {};
    MPI_Comm part = MPI_COMM_NULL;
    MPI_Comm_split(MPI_Comm_f2c(*mpi_handle), colour, own_rank, &part);
    return Communicator(MPI_Comm_c2f(part), true);
  }

  void
  Communicator::sum(double *values, const std::size_t n) const
  {
    in_parts(n_ranks > 1 ? n : 0,
             [&](const std::size_t first, const int count) {
               MPI_Allreduce(MPI_IN_PLACE,
                             values + first,
                             count,
                             MPI_DOUBLE,
                             MPI_SUM,
                             MPI_Comm_f2c(*mpi_handle));
             });
  }

  double
  Communicator::sum(double value) const
  {
    sum(&value, 1);
    return value;
  }

  void
  Communicator::min(std::vector<double> &values) const
  {
    if (n_ranks > 1)
      MPI_Allreduce(MPI_IN_PLACE,
                    values.data(),
                    values.size(),
                    MPI_DOUBLE,
                    MPI_MIN,
                    MPI_Comm_f2c(*mpi_handle));
  }

  double
  Communicator::min(const double value) const
  {
    std::vector<double> values = {value};
    min(values);
    return values[0];
  }

  std::size_t
  Communicator::offset(const std::size_t count) const
  {
    std::vector<double> counts(n_ranks);
    counts[own_rank] = count;
    sum(counts);
    return static_cast<std::size_t>(
      std::accumulate(counts.begin(), counts.begin() + own_rank, 0.));
  }

  std::vector<double>
  Communicator::all_gather(const std::vector<double> &values) const
  {
    std::vector<double> all(static_cast<std::size_t>(sum(values.size())));
    std::copy(
      values.begin(), values.end(), all.begin() + offset(values.size()));
    sum(all);
    return all;
  }

  void
  Communicator::broadcast(std::string &bytes, const unsigned int from) const
  {
    bytes.resize(
      static_cast<std::size_t>(sum(own_rank == from ? bytes.size() : 0)));
    in_parts(
      n_ranks > 1 ? bytes.size() : 0,
      [&](const std::size_t first, const int count) {
        MPI_Bcast(
          &bytes[first], count, MPI_BYTE, from, MPI_Comm_f2c(*mpi_handle));
      });
  }

  std::string
  Communicator::collect(const std::string &bytes, const unsigned int from) const
  {
    if (from == 0)
      return own_rank == 0 ? bytes : "";
    if (own_rank == from)
      send_bytes(bytes, 0, *mpi_handle);
    return own_rank == 0 ? receive_bytes(from, *mpi_handle) : "";
  }

  std::string
  Communicator::deal_out(
    const std::function<std::string(unsigned int)> &bytes_for) const
  {
    if (own_rank > 0)
      return receive_bytes(0, *mpi_handle);
    for (unsigned int to = 1; to < n_ranks; ++to)
      send_bytes(bytes_for(to), to, *mpi_handle);
    return "";
  }

  Communicator::Messages
  Communicator::exchange(const std::vector<unsigned int> &ranks,
                         const Messages                  &sent) const
  {
    if (ranks.empty())
      return {};
    MPI_Comm                 comm = MPI_Comm_f2c(*mpi_handle);
    std::vector<MPI_Request> requests(ranks.size());
    for (std::size_t i = 0; i < ranks.size(); ++i)
      MPI_Isend(sent[i].data(),
                sent[i].size(),
                MPI_DOUBLE,
                ranks[i],
                1,
                comm,
                &requests[i]);

    Messages received(ranks.size());
    for (std::size_t i = 0; i < ranks.size(); ++i)
      {
        MPI_Status status;
        int        count = 0;
        MPI_Probe(ranks[i], 1, comm, &status);
        MPI_Get_count(&status, MPI_DOUBLE, &count);
        received[i].resize(count);
        MPI_Recv(received[i].data(),
                 count,
                 MPI_DOUBLE,
                 ranks[i],
                 1,
                 comm,
                 MPI_STATUS_IGNORE);
      }
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    return received;
  }

  void
  Communicator::together(const std::function<void()> &work) const
  {
    if (n_ranks == 1)
      return work();

    std::string error;
    try
      {
        work();
      }
    catch (const std::exception &)
      {
        error = describe_current_exception();
      }
    if (const auto first =
          static_cast<unsigned int>(min(error.empty() ? n_ranks : own_rank));
        first < n_ranks)
      {
        broadcast(error, first);
        throw_described(error);
      }
  }

  void
  Communicator::on_first(const std::function<void()> &work) const
  {
    together(own_rank == 0 ? work : [] {});
  }

  bool
  meet_all_ranks(const bool has_failed)
  {
    const Communicator &world = Communicator::world();
    if (world.size() == 1)
      return true;

    // Higher ranks wait longer, so that one rank speaks and ends the others.
    using Clock = std::chrono::steady_clock;
    const auto deadline =
      Clock::now() + std::chrono::seconds(5 + 3 * world.rank());
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(meeting_place, &request);
    for (int all_here = 0;
         MPI_Test(&request, &all_here, MPI_STATUS_IGNORE), all_here == 0;
         std::this_thread::yield())
      if (has_failed && Clock::now() > deadline)
        return false;
    return true;
  }

  void
  abort_all_ranks(const int status)
  {
    MPI_Abort(MPI_COMM_WORLD, status);
    std::_Exit(status);
  }
} // namespace PhononGSIS::detail
