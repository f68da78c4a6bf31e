#pragma once

#include <mpi.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * A group of MPI ranks. It adds two things to deal.II's Utilities::MPI: a
   * group of one needs no MPI, whose start takes a second; and an error on one
   * rank can be thrown on all. Every member must call all functions but size()
   * and rank().
   */
  class Communicator
  {
  public:
    using Messages = std::vector<std::vector<double>>;

    /** This process alone. */
    Communicator() = default;

    /** The ranks of @p communicator, with messages kept apart from its own. */
    explicit Communicator(MPI_Comm communicator);

    /** All processes that mpirun started. Only entry points ask for this. */
    static Communicator
    world();

    unsigned int
    size() const
    {
      return n_ranks;
    }

    unsigned int
    rank() const
    {
      return own_rank;
    }

    /** The ranks that give the same colour. */
    Communicator
    split(unsigned int colour) const;

    void
    sum(double *values, std::size_t n) const;

    void
    sum(std::vector<double> &values) const
    {
      sum(values.data(), values.size());
    }

    double
    sum(double value) const;

    void
    min(std::vector<double> &values) const;

    double
    min(double value) const;

    double
    max(const double value) const
    {
      return -min(-value);
    }

    bool
    any(const bool value) const
    {
      return max(value ? 1 : 0) > 0;
    }

    /** Every rank's values, one after another. */
    std::vector<double>
    all_gather(const std::vector<double> &values) const;

    /** The sum of the counts of the lower ranks. */
    std::size_t
    offset(std::size_t count) const;

    void
    broadcast(std::string &bytes, unsigned int from = 0) const;

    /** On rank 0, the bytes of rank @p from; on the others, nothing. */
    std::string
    collect(const std::string &bytes, unsigned int from) const;

    /** Swap one message with each of @p ranks. Only those take part. */
    Messages
    exchange(const std::vector<unsigned int> &ranks,
             const Messages                  &sent) const;

    /**
     * Do work that needs no communication and may fail on some ranks only. If
     * it does, all throw the error of the lowest such rank.
     */
    void
    together(const std::function<void()> &work) const;

    /** The same for work that only rank 0 does. */
    void
    on_first(const std::function<void()> &work) const;

    /** For other libraries. This starts MPI if need be. */
    MPI_Comm
    mpi() const;

  private:
    void
    adopt(MPI_Comm communicator);

    std::shared_ptr<MPI_Comm> handle;
    unsigned int              n_ranks  = 1;
    unsigned int              own_rank = 0;
  };
} // namespace PhononGSIS::detail
