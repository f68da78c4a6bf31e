// deal.II's DataOut writes single precision, which resolves 300 K only to 3e-5
// K, and in 9.4 cannot write simplices of every degree. Hence this writer.

#include <phonon_gsis/output/vtu.h>

#include "output/atomic_file.h"
#include "output/vtu_text.h"
#include "postprocess/lattice.h"
#include "support/text.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <zlib.h>

#include <numeric>

namespace PhononGSIS::detail
{
  namespace
  {
    std::string
    base64(const char *bytes, const std::size_t size)
    {
      using namespace boost::archive::iterators;
      using Encoder = base64_from_binary<transform_width<const char *, 6, 8>>;
      return std::string(Encoder(bytes), Encoder(bytes + size))
        .append((3 - size % 3) % 3, '=');
    }

    /** VTK's form: the sizes of the blocks, then the blocks, each deflated. */
    std::string
    encoded(const void *data, const std::size_t size)
    {
      const std::size_t          block = std::min<std::size_t>(size, 1U << 24U);
      std::vector<std::uint32_t> header = {
        0, std::uint32_t(block), std::uint32_t((size - 1) % block + 1)};
      std::string packed;
      for (std::size_t first = 0; first < size; first += block)
        {
          const std::size_t start  = packed.size();
          uLongf            length = compressBound(block);
          packed.resize(start + length);
          if (compress2(reinterpret_cast<Bytef *>(&packed[start]),
                        &length,
                        static_cast<const Bytef *>(data) + first,
                        std::min(block, size - first),
                        Z_BEST_SPEED) != Z_OK)
            throw std::bad_alloc();
          packed.resize(start + length);
          header.push_back(length);
          ++header[0];
        }
      return base64(reinterpret_cast<const char *>(header.data()),
                    4 * header.size()) +
             base64(packed.data(), packed.size());
    }

    template <typename Value>
    std::string
    data_array(const char               *type,
               const std::string        &name,
               const std::size_t         n_components,
               const std::vector<Value> &values)
    {
      return concat("<DataArray type=\"",
                    type,
                    "\" Name=\"",
                    xml_escaped(name),
                    '"',
                    n_components > 1 ?
                      concat(" NumberOfComponents=\"", n_components, '"') :
                      "",
                    " format=\"binary\">\n") +
             encoded(values.data(), values.size() * sizeof(Value)) +
             "\n</DataArray>\n";
    }

    /** The fields are discontinuous, so each cell has points of its own. */
    std::string
    cells_text(const DiscretizationBase &space)
    {
      // By whether the degree exceeds 1, dimension, and whether it is a
      // simplex.
      const std::uint8_t vtk_types[2][2][2] = {{{9, 5}, {12, 10}},
                                               {{70, 69}, {72, 71}}};

      std::vector<std::int64_t> connectivity(space.first_dof.back());
      std::iota(connectivity.begin(), connectivity.end(), 0);
      const std::vector<std::int64_t> offsets(space.first_dof.begin() + 1,
                                              space.first_dof.end());
      std::vector<std::uint8_t>       types(space.n_cells());
      for (unsigned int cell = 0; cell < types.size(); ++cell)
        types[cell] = vtk_types[space.degree > 1][space.dimension - 2]
                               [space.is_simplex(cell)];

      return "<Cells>\n" +
             data_array("Int64", "connectivity", 1, connectivity) +
             data_array("Int64", "offsets", 1, offsets) +
             data_array("UInt8", "types", 1, types) + "</Cells>\n";
    }

    std::string
    field_text(const Lattice &lattice, const NodalField &field)
    {
      const std::size_t   n = field.components.size();
      std::vector<double> interleaved(n * field.components[0].size());
      for (std::size_t c = 0; c < n; ++c)
        {
          const std::vector<double> values =
            field.values(c, [&](const std::vector<double> &nodal) {
              return lattice.values(nodal);
            });
          for (std::size_t i = 0; i < values.size(); ++i)
            interleaved[n * i + c] = values[i];
        }
      return data_array("Float64", field.name, n, interleaved);
    }

    std::string
    vtu_text(const Fields &fields, const std::optional<bool> converged)
    {
      const DiscretizationBase &space = *fields.space;
      const Lattice             lattice(space);

      std::string text =
        "<?xml version=\"1.0\"?>\n"
        "<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" "
        "byte_order=\"LittleEndian\" compressor=\"vtkZLibDataCompressor\">\n"
        "<UnstructuredGrid>\n";
      if (converged)
        text +=
          concat("<FieldData>\n<DataArray type=\"Int32\" Name=\"converged\" "
                 "NumberOfTuples=\"1\" format=\"ascii\">",
                 *converged,
                 "</DataArray>\n</FieldData>\n");
      text += concat("<Piece NumberOfPoints=\"",
                     space.first_dof.back(),
                     "\" NumberOfCells=\"",
                     space.n_cells(),
                     "\">\n");
      text += "<Points>\n" +
              data_array("Float64", "Points", 3, lattice.positions()) +
              "</Points>\n";
      text += cells_text(space);
      std::vector<std::int32_t> regions(space.n_cells());
      for (unsigned int cell = 0; cell < regions.size(); ++cell)
        regions[cell] = space.material_id(cell);
      text += "<CellData>\n" + data_array("Int32", "region", 1, regions) +
              "</CellData>\n";

      text += "<PointData Scalars=\"temperature\" Vectors=\"heat_flux\">\n";
      for (const NodalField &field : fields.nodal)
        text += field_text(lattice, field);
      return text +=
             "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
    }

    std::string
    pvtu_text(const Fields &fields, const std::vector<std::string> &pieces)
    {
      std::string text =
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" "
        "version=\"0.1\" byte_order=\"LittleEndian\">\n"
        "<PUnstructuredGrid GhostLevel=\"0\">\n"
        "<PPoints>\n<PDataArray type=\"Float64\" "
        "NumberOfComponents=\"3\"/>\n</PPoints>\n"
        "<PCellData>\n<PDataArray type=\"Int32\" "
        "Name=\"region\"/>\n</PCellData>\n"
        "<PPointData Scalars=\"temperature\" Vectors=\"heat_flux\">\n";
      for (const NodalField &field : fields.nodal)
        text += concat("<PDataArray type=\"Float64\" Name=\"",
                       xml_escaped(field.name),
                       "\" NumberOfComponents=\"",
                       field.components.size(),
                       "\"/>\n");
      text += "</PPointData>\n";
      for (const std::string &piece : pieces)
        text += concat("<Piece Source=\"", xml_escaped(piece), "\"/>\n");
      return text += "</PUnstructuredGrid>\n</VTKFile>\n";
    }
  } // namespace

  std::string
  xml_escaped(const std::string &text)
  {
    std::string escaped;
    for (const char c : text)
      if (c == '&' || c == '<' || c == '>' || c == '"')
        escaped += concat("&#", int(c), ';');
      else
        escaped += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    return escaped;
  }

  std::string
  data_set_text(const double time, const std::string &file)
  {
    return concat("<DataSet timestep=\"",
                  exact(time),
                  "\" file=\"",
                  xml_escaped(file),
                  "\"/>\n");
  }

  std::string
  pvd_text(const std::string &data_sets)
  {
    return "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" "
           "version=\"0.1\">\n<Collection>\n" +
           data_sets + "</Collection>\n</VTKFile>\n";
  }

  std::string
  solution_file_name(const std::string &stem, const Communicator &ranks)
  {
    return stem + (ranks.size() > 1 ? ".pvtu" : ".vtu");
  }

  SolutionFiles::SolutionFiles(const Fields             &fields,
                               const std::optional<bool> converged,
                               const std::string        &stem)
  {
    fields.space->require_unchanged();

    // The first ranks are the subdomains of the first direction group.
    const Communicator &world    = fields.space->all_ranks;
    const unsigned int  n_pieces = fields.space->ranks.size();
    if (world.rank() < n_pieces)
      own_piece = vtu_text(fields, converged);
    for (unsigned int piece = 0; piece < n_pieces; ++piece)
      piece_names.push_back(world.size() == 1 ?
                              solution_file_name(stem, world) :
                              concat(stem, '-', piece + 1, ".vtu"));
    if (world.size() > 1)
      index = pvtu_text(fields, piece_names);
  }
} // namespace PhononGSIS::detail

void
PhononGSIS::write_vtu(const Fields &fields, const std::filesystem::path &file)
{
  const detail::Communicator &world = fields.space->all_ranks;
  const detail::SolutionFiles files(fields, std::nullopt, file.stem());
  if (world.size() == 1)
    return detail::write_atomically(file, files.own_piece);

  world.together([&] {
    if (world.rank() < files.piece_names.size())
      detail::write_atomically(
        file.parent_path() / files.piece_names[world.rank()], files.own_piece);
  });
  world.on_first([&] {
    detail::write_atomically(file.parent_path() /
                               detail::solution_file_name(file.stem(), world),
                             files.index);
  });
}
