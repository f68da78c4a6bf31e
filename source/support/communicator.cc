#include <phonon_gsis/base/errors.h>

#include "support/communicator.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/mpi_large_count.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace PhononGSIS::detail
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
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
      std::vector<const char *> added;
      for (const auto &[name, value] :
           {std::pair{"OMPI_MCA_ess_singleton_isolated", "1"},
            {"OMPI_MCA_pml", "ob1"},
            {"OMPI_MCA_btl", "self"}})
        if (!started_by_launcher() && std::getenv(name) == nullptr)
          setenv(added.emplace_back(name), value, 0);

      int provided = 0;
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
      std::for_each(added.begin(), added.end(), unsetenv);
      std::atexit([] {
        if (mpi_is_running())
          MPI_Finalize();
      });
    }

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

  Communicator::Communicator(MPI_Comm communicator)
  {
    if (mpi_is_running() && MPI::n_mpi_processes(communicator) > 1)
      adopt(MPI::duplicate_communicator(communicator));
  }

  void
  Communicator::adopt(MPI_Comm communicator)
  {
    n_ranks  = MPI::n_mpi_processes(communicator);
    own_rank = MPI::this_mpi_process(communicator);
    handle.reset(new MPI_Comm(communicator), [](MPI_Comm *owned) {
      if (mpi_is_running())
        MPI_Comm_free(owned);
      delete owned;
    });
  }

  Communicator
  Communicator::world()
  {
    if (started_by_launcher())
      require_mpi();
    return Communicator(MPI_COMM_WORLD);
  }

  MPI_Comm
  Communicator::mpi() const
  {
    require_mpi();
    return handle ? *handle : MPI_COMM_SELF;
  }

  Communicator
  Communicator::split(const unsigned int colour) const
  {
    Communicator part;
    if (MPI_Comm made = MPI_COMM_NULL; n_ranks > 1)
      {
        MPI_Comm_split(*handle, colour, own_rank, &made);
        part.adopt(made);
      }
    return part;
  }

  void
  Communicator::sum(double *values, const std::size_t n) const
  {
    if (n_ranks > 1 && n > 0)
      MPI::sum(dealii::ArrayView<const double>(values, n),
               *handle,
               dealii::ArrayView<double>(values, n));
  }

  double
  Communicator::sum(const double value) const
  {
    return n_ranks > 1 ? MPI::sum(value, *handle) : value;
  }

  void
  Communicator::min(std::vector<double> &values) const
  {
    if (n_ranks > 1 && !values.empty())
      MPI::min(values, *handle, values);
  }

  double
  Communicator::min(const double value) const
  {
    return n_ranks > 1 ? MPI::min(value, *handle) : value;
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
    if (n_ranks == 1)
      return;
    bytes.resize(
      static_cast<std::size_t>(sum(own_rank == from ? bytes.size() : 0)));
    MPI::LargeCount::Bcast_c(
      bytes.data(), bytes.size(), MPI_BYTE, from, *handle);
  }

  std::string
  Communicator::collect(const std::string &bytes, const unsigned int from) const
  {
    if (from == 0)
      return own_rank == 0 ? bytes : "";
    const double size = sum(own_rank == from ? bytes.size() : 0);
    std::string  received(own_rank == 0 ? static_cast<std::size_t>(size) : 0,
                         '\0');
    if (own_rank == from)
      MPI::LargeCount::Send_c(
        bytes.data(), bytes.size(), MPI_BYTE, 0, 0, *handle);
    if (own_rank == 0)
      MPI::LargeCount::Recv_c(received.data(),
                              received.size(),
                              MPI_BYTE,
                              from,
                              0,
                              *handle,
                              MPI_STATUS_IGNORE);
    return received;
  }

  Communicator::Messages
  Communicator::exchange(const std::vector<unsigned int> &ranks,
                         const Messages                  &sent) const
  {
    if (ranks.empty())
      return {};
    MPI_Comm                 comm = *handle;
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
} // namespace PhononGSIS::detail
