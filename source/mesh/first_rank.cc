#include "mesh/first_rank.h"
#include "mesh/serialization.h"

namespace PhononGSIS
{
  using namespace detail;

  Mesh
  detail::make_on_first_rank(const std::function<Mesh()> &make)
  {
    Mesh whole;
    Mesh frame = from_first_rank([&] { return frame_of(whole = make()); });
    return std::move(Communicator::world().rank() == 0 ? whole : frame);
  }

  Mesh
  make_mesh(const MeshFile &file, Log &log)
  {
    return from_first_rank([&] { return read_mesh(file, log); });
  }
} // namespace PhononGSIS
