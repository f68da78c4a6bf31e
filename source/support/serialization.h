#pragma once

#include <phonon_gsis/base/vector3.h>

#include "support/communicator.h"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

#include <optional>
#include <sstream>

// Objects as bytes, for another process of the same program.
namespace PhononGSIS
{
  template <typename Archive>
  void
  serialize(Archive &archive, Vector3 &vector, unsigned int /*version*/)
  {
    archive &vector[0] & vector[1] & vector[2];
  }
} // namespace PhononGSIS

namespace PhononGSIS::detail
{
  /** Boost knows std::optional only from 1.84 on. */
  template <typename Archive, typename Value>
  void
  serialize_optional(Archive &archive, std::optional<Value> &optional)
  {
    bool             is_set = optional.has_value();
    Value            value  = optional.value_or(Value());
    archive &is_set &value;
    optional = is_set ? std::optional(value) : std::nullopt;
  }

  template <typename Object>
  std::string
  to_bytes(const Object &object)
  {
    std::ostringstream out;
    boost::archive::binary_oarchive(out) << object;
    return out.str();
  }

  template <typename Object>
  Object
  from_bytes(const std::string &bytes)
  {
    Object             object;
    std::istringstream in(bytes);
    boost::archive::binary_iarchive(in) >> object;
    return object;
  }

  /**
   * The first of the @p ranks calls @p make, and all get its result or its
   * error.
   */
  template <typename Make>
  auto
  from_first_rank(const Communicator &ranks, const Make &make)
  {
    if (ranks.size() == 1)
      return make();
    std::string bytes;
    ranks.on_first([&] { bytes = to_bytes(make()); });
    ranks.broadcast(bytes);
    return from_bytes<decltype(make())>(bytes);
  }
} // namespace PhononGSIS::detail
