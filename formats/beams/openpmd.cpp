// WarpX's DifferentialLuminosity2D: the mesh d2L_dE1_dE2 of an openPMD file, with axes in eV.
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <fstream>

#include "beamgrid/error.hpp"
#include "formats/beams/bins.hpp"
#include "libgrid/internal/hdf5.hpp"

namespace beamgrid {
namespace {

using hdf5::check;
using hdf5::Handle;

/// The luminosity adds up from step to step, so the last one has all of it.
std::string last_step(hid_t file, const std::string& failure) {
  const Handle steps(H5Gopen2(file, "data", H5P_DEFAULT), failure);
  H5G_info_t info;
  check(H5Gget_info(steps, &info), failure);
  std::string last;
  for (hsize_t i = 0; i < info.nlinks; ++i) {
    std::array<char, 32> name{};
    check(H5Lget_name_by_idx(steps, ".", H5_INDEX_NAME, H5_ITER_INC, i, name.data(), name.size(),
                             H5P_DEFAULT),
          failure);
    const std::string step = name.data();
    if (std::pair(step.size(), step) > std::pair(last.size(), last)) last = step;
  }
  return last;
}

/// An attribute with one value of this type for each axis.
template <class T>
std::array<T, 2> pair_of(hid_t mesh, const char* name, hid_t type, const std::string& path) {
  const std::string failure = fmt::format("{}: the mesh d2L_dE1_dE2 lacks a valid {}", path, name);
  const Handle attribute(H5Aopen(mesh, name, H5P_DEFAULT), failure);
  const Handle space(H5Aget_space(attribute), failure);
  if (H5Sget_simple_extent_npoints(space) != 2) throw FileError(failure);
  std::array<T, 2> values{};
  check(H5Aread(attribute, type, values.data()), failure);
  return values;
}

/// The beam of each axis. WarpX's first species is taken for the negative lepton.
std::array<Beam, 2> beams_of_axes(hid_t mesh, const std::string& path) {
  using Name = std::array<char, 8>;
  const Handle text(H5Tcopy(H5T_C_S1), path);
  check(H5Tset_size(text, sizeof(Name)), path);
  const std::array<Name, 2> names = pair_of<Name>(mesh, "axisLabels", text, path);
  const std::string both = std::string(names[0].data()) + names[1].data();
  if (both == "E2E1") return {Beam::plus, Beam::minus};
  if (both == "E1E2") return {Beam::minus, Beam::plus};
  throw FileError(path + ": the axes of the mesh d2L_dE1_dE2 are not E1 and E2");
}

}  // namespace

bool is_hdf5(const std::string& path) {
  std::string start(4, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  return start == "\x89HDF";
}

BinnedLuminosity read_openpmd(const std::string& path) {
  const hdf5::Session session;
  const std::string other = path +
                            " is an HDF5 file, but holds no mesh d2L_dE1_dE2 as WarpX's "
                            "DifferentialLuminosity2D writes it";
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT),
                    path + " is a damaged HDF5 file, or is still being written");
  const std::string place = fmt::format("data/{}/meshes/d2L_dE1_dE2", last_step(file, other));
  const Handle mesh(H5Dopen2(file, place.c_str(), H5P_DEFAULT), other);
  const Handle space(H5Dget_space(mesh), other);
  std::array<hsize_t, 2> size{};
  if (H5Sget_simple_extent_ndims(space) != 2) throw FileError(other);
  H5Sget_simple_extent_dims(space, size.data(), nullptr);
  const std::array<Beam, 2> beam = beams_of_axes(mesh, path);
  const auto start = pair_of<double>(mesh, "gridGlobalOffset", H5T_NATIVE_DOUBLE, path);
  const auto width = pair_of<double>(mesh, "gridSpacing", H5T_NATIVE_DOUBLE, path);

  BinnedLuminosity table;
  for (const std::size_t axis : {0U, 1U}) {
    if (size[axis] < 2 || size[axis] > most_bins_an_axis ||
        !(start[axis] >= 0 && width[axis] > 0 && std::isfinite(start[axis] + width[axis]))) {
      throw FileError(
          fmt::format("{}: an axis has {} bins of {} eV from {} eV. It needs from 2 to {}, at "
                      "positive energies",
                      path, size[axis], width[axis], start[axis], most_bins_an_axis));
    }
    for (hsize_t k = 0; k <= size[axis]; ++k) {
      table.edges[beam[axis]].push_back((start[axis] + static_cast<double>(k) * width[axis]) / 1e9);
    }
  }
  std::vector<double> values(size[0] * size[1]);
  check(H5Dread(mesh, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()),
        path + ": the mesh d2L_dE1_dE2 can't be read");
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!(values[i] >= 0 && values[i] < 1e100)) {
      throw FileError(fmt::format("{}: a bin holds the luminosity {}", path, values[i]));
    }
    table.total += values[i] * width[0] * width[1];
    Event& bin = table.bins.emplace_back(Event{{}, values[i]});
    for (const auto& [axis, k] :
         {std::pair<std::size_t, std::size_t>{0, i / size[1]}, {1, i % size[1]}}) {
      bin.energy[beam[axis]] = (table.edges[beam[axis]][k] + table.edges[beam[axis]][k + 1]) / 2;
    }
  }
  return table;
}

}  // namespace beamgrid
