#include <phonon_gsis/base/errors.h>

#include "input/hdf5_file.h"
#include "support/text.h"

#include <hdf5.h>

namespace PhononGSIS::detail
{
  namespace
  {
    constexpr double most_values = 1e8;

    /** Closes an HDF5 object. */
    class Handle
    {
    public:
      Handle(const hid_t id, const std::string &name)
        : id(id)
      {
        if (id < 0)
          throw InputError("the data set " + quote(name) +
                           " is missing or damaged.");
      }

      Handle(const Handle &) = delete;

      ~Handle()
      {
        H5Idec_ref(id);
      }

      const hid_t id;
    };

    /** Refuse a data set that this HDF5 library cannot unpack. */
    void
    require_filters(const Handle &data, const std::string &name)
    {
      const Handle properties(H5Dget_create_plist(data.id), name);
      for (int i = 0; i < H5Pget_nfilters(properties.id); ++i)
        {
          std::array<char, 64> filter{};
          unsigned int         flags = 0, configuration = 0;
          std::size_t          n_values = 0;
          const H5Z_filter_t   id       = H5Pget_filter2(properties.id,
                                                 i,
                                                 &flags,
                                                 &n_values,
                                                 nullptr,
                                                 filter.size() - 1,
                                                 filter.data(),
                                                 &configuration);
          if (H5Zfilter_avail(id) <= 0)
            throw InputError(
              "Material/File",
              concat(
                "the data set ",
                quote(name),
                " is compressed with ",
                quote(filter[0] != 0 ? filter.data() : concat("filter ", id)),
                ", which this HDF5 library cannot unpack. Write the file with "
                "--hdf5-compression gzip, or copy its data sets to a new file "
                "with h5py."));
        }
    }

    std::string
    shape_text(const std::vector<std::size_t> &shape)
    {
      std::vector<std::string> extents;
      extents.reserve(shape.size());
      for (const std::size_t extent : shape)
        extents.push_back(std::to_string(extent));
      return '(' + join(extents) + ')';
    }
  } // namespace

  Hdf5File::Hdf5File(const std::filesystem::path &file)
  {
    H5E_auto2_t printer  = nullptr;
    void       *argument = nullptr;
    H5Eget_auto2(H5E_DEFAULT, &printer, &argument);
    silence.reset(argument, [printer](void *former) {
      H5Eset_auto2(H5E_DEFAULT, printer, former);
    });
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    id = is_regular_file(file) ?
           H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT) :
           -1;
    if (id < 0)
      throw InputError("this is not an HDF5 file, or it is truncated.");
  }

  Hdf5File::~Hdf5File()
  {
    H5Fclose(id);
  }

  bool
  Hdf5File::has(const std::string &name) const
  {
    return H5Lexists(id, name.c_str(), H5P_DEFAULT) > 0;
  }

  std::vector<std::size_t>
  Hdf5File::shape(const std::string &name) const
  {
    const Handle data(H5Dopen2(id, name.c_str(), H5P_DEFAULT), name),
      space(H5Dget_space(data.id), name);
    std::array<hsize_t, H5S_MAX_RANK> extents{};
    const int                         rank =
      H5Sget_simple_extent_dims(space.id, extents.data(), nullptr);
    return {extents.begin(), extents.begin() + std::max(rank, 0)};
  }

  std::vector<double>
  Hdf5File::read_rows(const std::string              &name,
                      const std::vector<std::size_t> &expected_shape,
                      const std::size_t               first,
                      const std::size_t               count) const
  {
    if (shape(name) != expected_shape)
      throw InputError(concat("the data set ",
                              quote(name),
                              " has the shape ",
                              shape_text(shape(name)),
                              " instead of ",
                              shape_text(expected_shape),
                              '.'));

    std::vector<hsize_t> start(expected_shape.size()),
      extents(expected_shape.begin(), expected_shape.end());
    const Handle data(H5Dopen2(id, name.c_str(), H5P_DEFAULT), name),
      space(H5Dget_space(data.id), name);
    if (!extents.empty())
      {
        start[0]   = first;
        extents[0] = count;
        H5Sselect_hyperslab(space.id,
                            H5S_SELECT_SET,
                            start.data(),
                            nullptr,
                            extents.data(),
                            nullptr);
      }
    double size = 1;
    for (const hsize_t extent : extents)
      size *= extent;
    if (size > most_values)
      throw InputError(concat("the data set ",
                              quote(name),
                              " has more than ",
                              most_values,
                              " values."));

    std::vector<double> values(static_cast<std::size_t>(size));
    const hsize_t       length = values.size();
    const Handle        memory(H5Screate_simple(1, &length, nullptr), name);
    if (H5Dread(data.id,
                H5T_NATIVE_DOUBLE,
                memory.id,
                space.id,
                H5P_DEFAULT,
                values.data()) < 0)
      {
        require_filters(data, name);
        throw InputError("the data set " + quote(name) +
                         " is damaged, or holds no numbers.");
      }
    return values;
  }

  std::vector<double>
  Hdf5File::read(const std::string              &name,
                 const std::vector<std::size_t> &expected_shape) const
  {
    return read_rows(
      name, expected_shape, 0, expected_shape.empty() ? 1 : expected_shape[0]);
  }

  std::vector<double>
  Hdf5File::read_slice(const std::string              &name,
                       const std::vector<std::size_t> &expected_shape,
                       const std::size_t               index) const
  {
    return read_rows(name, expected_shape, index, 1);
  }
} // namespace PhononGSIS::detail
