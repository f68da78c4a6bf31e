#pragma once

#include "support/communicator.h"

#include <map>
#include <memory>
#include <string>
#include <type_traits>
#include <typeindex>
#include <vector>

namespace PhononGSIS::detail
{
  /** The bytes of all that a result depends on. */
  class Fingerprint
  {
  public:
    template <typename Value>
    Fingerprint &
    operator<<(const Value &value)
    {
      static_assert(std::is_trivially_copyable_v<Value>);
      bytes.append(reinterpret_cast<const char *>(&value), sizeof(value));
      return *this;
    }

    template <typename Value>
    Fingerprint &
    operator<<(const std::vector<Value> &values)
    {
      *this << values.size();
      for (const Value &value : values)
        *this << value;
      return *this;
    }

    Fingerprint &
    operator<<(const std::string &text)
    {
      *this << text.size();
      bytes += text;
      return *this;
    }

    std::string bytes;
  };

  /**
   * Keeps the latest result of each type, so that the points of a study share
   * their meshes and factorizations. Copies share their contents.
   */
  class Cache
  {
  public:
    /** A cache that is not @p enabled keeps nothing. */
    explicit Cache(const bool enabled = false)
      : kept(enabled ? std::make_shared<Results>() : nullptr)
    {}

    /**
     * The kept result if its inputs were the same, and else a new one from
     * @p make, for which all the ranks in @p makers work together.
     */
    template <typename Result, typename Make>
    std::shared_ptr<const Result>
    get(const Fingerprint  &inputs,
        const Make         &make,
        const Communicator &makers = {}) const
    {
      if (!kept)
        return make();
      auto &[kept_inputs, result] = (*kept)[typeid(Result)];
      if (makers.any(!result || kept_inputs != inputs.bytes))
        {
          result.reset();
          result      = make();
          kept_inputs = inputs.bytes;
        }
      return std::static_pointer_cast<const Result>(result);
    }

  private:
    using Results =
      std::map<std::type_index,
               std::pair<std::string, std::shared_ptr<const void>>>;

    std::shared_ptr<Results> kept;
  };

  /**
   * What a run has at its disposal. Nothing in the library has these globally.
   */
  struct Resources
  {
    Communicator ranks;
    Cache        cache = Cache();
  };
} // namespace PhononGSIS::detail
