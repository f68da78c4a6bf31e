#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace PhononGSIS::detail
{
  /**
   * A group of MPI ranks. A group of one needs no MPI, and none is started for
   * it. All functions but size() and rank() must be called by every member.
   */
  class Communicator
  {
  public:
    using Messages = std::vector<std::vector<double>>;

    /** This process alone. */
    Communicator() = default;

    /** All processes that mpirun started. */
    static const Communicator &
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
    max(double value) const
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

    /** Rank 0 sends each other rank the @p bytes_for it, and gets nothing. */
    std::string
    deal_out(const std::function<std::string(unsigned int)> &bytes_for) const;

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

    /** MPI's Fortran handle of the group; this starts MPI if need be. */
    int
    handle() const;

  private:
    explicit Communicator(int handle, bool owned);

    std::shared_ptr<const int> mpi_handle;
    unsigned int               n_ranks  = 1;
    unsigned int               own_rank = 0;
  };

  /**
   * Wait until all ranks of the world get here. A rank that @p has_failed may
   * have left the others waiting for it elsewhere, so it gives up after some
   * seconds, and gets false.
   */
  bool
  meet_all_ranks(bool has_failed);

  /** End all ranks with this exit status. */
  [[noreturn]] void
  abort_all_ranks(int status);
} // namespace PhononGSIS::detail
