// Reads the items of an HDF5 file in memory, and checks the type and size of each.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "checksum.hpp"
#include "hdf5.hpp"

namespace beamgrid {
namespace hdf5 {

/// False if the header at this address of the file, or a continuation of it, fails its checksum.
/// Headers in the format of HDF5 1.6 have none, and must only end within the file.
bool header_is_sound(std::string_view file, std::uint64_t address);
bool root_header_is_sound(std::string_view file);

}  // namespace hdf5

struct Array {
  Shape shape;
  std::vector<double> values;
};

/// An item's name is the path of a dataset, such as "sets/0/powers", or of an attribute, such as
/// "@name" for the root's and "group@name" for a group's. Every method throws FileError with the
/// name and the cause.
class Image {
 public:
  /// Stands for any extent in an expected shape.
  static constexpr std::size_t any = ~std::size_t{0};

  explicit Image(std::string bytes);

  bool has(const std::string& name);
  std::string text(const std::string& name);
  Array reals(const std::string& name, const Shape& expected);
  /// The values are whole, and fit an int.
  Array integers(const std::string& name, const Shape& expected);

  /// Whether the attribute `name` holds the checksum of all that was read since the last call.
  bool sealed_by(const std::string& name);

 private:
  class Item;

  bool has_dataset(const std::string& name);
  Array numbers(const std::string& name, const Shape& expected, H5T_class_t type);
  void spend(const std::string& name, double bytes);

  std::string bytes_;
  std::set<std::string> sound_paths_;
  hdf5::Session session_;
  hdf5::Handle file_;
  hdf5::Handle transfer_;
  /// How many more bytes may be allocated for items, given the size of the file.
  double budget_;
  Checksum checksum_;
};

}  // namespace beamgrid
