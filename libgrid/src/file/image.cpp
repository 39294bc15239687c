#include "image.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "beamgrid/error.hpp"
#include "memory.hpp"

namespace beamgrid {
namespace {

using hdf5::check;
using hdf5::Handle;

// A compressed copy of a grid may expand by this factor. A larger declared size is refused.
constexpr double largest_expansion = 64;
constexpr double largest_content = 0x1p31;

std::string damaged(const std::string& name) {
  return "the file is damaged: HDF5 can't read " + name;
}

[[noreturn]] void refuse(const std::string& name, const std::string& problem) {
  throw FileError("not a valid grid: " + name + " " + problem);
}

std::string to_text(const Shape& shape) {
  std::string text;
  for (const std::size_t extent : shape) {
    text += (text.empty() ? "" : ", ") + (extent == Image::any ? "n" : std::to_string(extent));
  }
  return "(" + text + ")";
}

// Whether HDF5's last call failed on a layout that a later HDF5 brought.
bool layout_is_too_new() {
  bool found = false;
  const auto look = [](unsigned, const H5E_error2_t* error, void* flag) {
    const char* text = error->desc == nullptr ? "" : error->desc;
    if (std::strstr(text, "bad version number for layout") != nullptr)
      *static_cast<bool*>(flag) = true;
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, look, &found);
  return found;
}

// HDF5 would copy the image twice. It only reads, so these callbacks lend it `bytes` instead.
void lend(std::string& bytes, hid_t access) {
  H5FD_file_image_callbacks_t callbacks{};
  callbacks.image_malloc = [](std::size_t, H5FD_file_image_op_t, void* lent) { return lent; };
  callbacks.image_memcpy = [](void* to, const void*, std::size_t, H5FD_file_image_op_t, void*) {
    return to;
  };
  callbacks.image_realloc = [](void*, std::size_t, H5FD_file_image_op_t, void*) -> void* {
    return nullptr;
  };
  callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) { return herr_t{0}; };
  callbacks.udata_copy = [](void* lent) { return lent; };
  callbacks.udata_free = [](void*) { return herr_t{0}; };
  callbacks.udata = bytes.data();
  check(H5Pset_file_image_callbacks(access, &callbacks), "HDF5 does not start");
  check(H5Pset_file_image(access, bytes.data(), bytes.size()), "HDF5 does not start");
}

// A file in memory takes no lock, so it opens on any file system, and by any number of processes.
Handle open_image(std::string& bytes) {
  const std::string failure = "the file is damaged or cut short: HDF5 can't open it";
  if (!hdf5::root_header_is_sound(bytes)) throw FileError(failure);
  const Handle access = hdf5::memory_access();
  lend(bytes, access);
  return {H5Fopen(hdf5::image_name, H5F_ACC_RDONLY, access), failure};
}

// HDF5 clears its buffer for conversions on every read, and the default one has 1 MiB.
Handle small_transfers() {
  constexpr std::size_t buffer = 1U << 14U;
  Handle transfer(H5Pcreate(H5P_DATASET_XFER), "HDF5 does not start");
  check(H5Pset_buffer(transfer, buffer, nullptr, nullptr), "HDF5 does not start");
  return transfer;
}

void check_storage(hid_t dataset, const std::string& name, double budget) {
  const Handle creation(H5Dget_create_plist(dataset), damaged(name));
  const H5D_layout_t layout = H5Pget_layout(creation);
  if (layout == H5D_VIRTUAL || H5Pget_external_count(creation) != 0) {
    refuse(name, "has external or virtual storage");
  }
  if (layout != H5D_CHUNKED) return;
  for (int k = 0; k < H5Pget_nfilters(creation); ++k) {
    const H5Z_filter_t filter = H5Pget_filter2(creation, static_cast<unsigned>(k), nullptr, nullptr,
                                               nullptr, 0, nullptr, nullptr);
    if (filter != H5Z_FILTER_DEFLATE && filter != H5Z_FILTER_SHUFFLE &&
        filter != H5Z_FILTER_FLETCHER32 && filter != H5Z_FILTER_SZIP) {
      refuse(name, "needs the HDF5 filter " + std::to_string(filter));
    }
  }
  std::vector<hsize_t> chunk(H5S_MAX_RANK, 1);
  check(H5Pget_chunk(creation, H5S_MAX_RANK, chunk.data()), damaged(name));
  double bytes = sizeof(double);
  for (const hsize_t extent : chunk) bytes *= static_cast<double>(extent);
  if (bytes > budget) refuse(name, "declares a chunk size far beyond that of the file");
}

}  // namespace

// An open dataset or attribute.
class Image::Item {
 public:
  Item(Image& image, const std::string& name)
      : name_(name),
        attribute_(name.find('@') != std::string::npos),
        transfer_(image.transfer_),
        id_(open(image)),
        type_(attribute_ ? H5Aget_type(id_) : H5Dget_type(id_), damaged(name)) {
    if (!attribute_) check_storage(id_, name, image.budget_);
    const Handle space(attribute_ ? H5Aget_space(id_) : H5Dget_space(id_), damaged(name));
    if (H5Sget_simple_extent_type(space) == H5S_NULL) refuse(name, "is empty");
    std::vector<hsize_t> extents(H5S_MAX_RANK);
    const int rank = H5Sget_simple_extent_dims(space, extents.data(), nullptr);
    check(rank, damaged(name));
    shape_.assign(extents.begin(), extents.begin() + rank);
  }

  hid_t type() const { return type_; }
  const Shape& shape() const { return shape_; }

  void read(hid_t memory_type, void* buffer) const {
    check(attribute_ ? H5Aread(id_, memory_type, buffer)
                     : H5Dread(id_, memory_type, H5S_ALL, H5S_ALL, transfer_, buffer),
          damaged(name_));
  }

 private:
  Handle open(Image& image) const {
    if (!image.has(name_)) refuse(name_, "is missing");
    if (attribute_) {
      const auto [owner, own] = hdf5::split_attribute(name_);
      return {H5Aopen_by_name(image.file_, owner.c_str(), own.c_str(), H5P_DEFAULT, H5P_DEFAULT),
              damaged(name_)};
    }
    const hid_t dataset = H5Dopen2(image.file_, name_.c_str(), H5P_DEFAULT);
    if (dataset < 0 && layout_is_too_new()) {
      throw FileError(
          name_ + " is stored in a layout of a later HDF5, which this HDF5 " +
          std::to_string(H5_VERS_MAJOR) + "." + std::to_string(H5_VERS_MINOR) +
          " does not support. Copy the grid without libver=\"latest\", or without compression");
    }
    return {dataset, damaged(name_) + " as a dataset"};
  }

  std::string name_;
  bool attribute_;
  hid_t transfer_;
  Handle id_;
  Handle type_;
  Shape shape_;
};

Image::Image(std::string bytes)
    : bytes_(std::move(bytes)),
      file_(open_image(bytes_)),
      transfer_(small_transfers()),
      budget_(std::min(largest_content, largest_expansion * static_cast<double>(bytes_.size()))) {}

// Follows a path one link at a time, so that no soft or external link is ever resolved.
bool Image::has_dataset(const std::string& name) {
  for (std::size_t end = 0; end != std::string::npos;) {
    end = name.find('/', end + 1);
    const std::string path = name.substr(0, end);
    if (sound_paths_.count(path) != 0) continue;
    const htri_t exists = H5Lexists(file_, path.c_str(), H5P_DEFAULT);
    check(exists, damaged(path));
    if (exists == 0) return false;
    H5L_info_t link{};
    check(H5Lget_info(file_, path.c_str(), &link, H5P_DEFAULT), damaged(path));
    if (link.type != H5L_TYPE_HARD) refuse(path, "is a soft or external link");
    // An address in HDF5 1.10, and in later versions a token that starts with one.
    std::uint64_t address = 0;
    std::memcpy(&address, &link.u, sizeof address);
    if (!hdf5::header_is_sound(bytes_, address)) throw FileError(damaged(path));
    sound_paths_.insert(path);
  }
  return true;
}

bool Image::has(const std::string& name) {
  if (name.find('@') == std::string::npos) return has_dataset(name);
  const auto [owner, own] = hdf5::split_attribute(name);
  if (owner != "." && !has_dataset(owner)) return false;
  const htri_t exists = H5Aexists_by_name(file_, owner.c_str(), own.c_str(), H5P_DEFAULT);
  check(exists, damaged(name));
  return exists > 0;
}

void Image::spend(const std::string& name, double bytes) {
  budget_ -= bytes;
  if (budget_ < 0) refuse(name, "declares a size far beyond that of the file");
}

std::string Image::text(const std::string& name) {
  const Item item(*this, name);
  if (H5Tget_class(item.type()) != H5T_STRING || !item.shape().empty()) {
    refuse(name, "has the wrong type: it must be one string");
  }
  std::string text;
  // The builder writes fixed-length strings, which HDF5 guards better. h5py may turn them variable.
  if (H5Tis_variable_str(item.type()) > 0) {
    char* letters = nullptr;
    item.read(item.type(), static_cast<void*>(&letters));
    if (letters != nullptr) text = letters;
    H5free_memory(letters);
  } else {
    const std::size_t size = H5Tget_size(item.type());
    spend(name, static_cast<double>(size));
    text.resize(size);
    item.read(item.type(), text.data());
    text.erase(text.find_last_not_of('\0') + 1);
  }
  checksum_.add(name, text);
  return text;
}

Array Image::numbers(const std::string& name, const Shape& expected, H5T_class_t type) {
  const Item item(*this, name);
  const std::size_t size = H5Tget_size(item.type());
  const bool standard = type == H5T_FLOAT ? H5Tequal(item.type(), H5T_IEEE_F64LE) > 0 ||
                                                H5Tequal(item.type(), H5T_IEEE_F64BE) > 0
                                          : size <= 8 && H5Tget_offset(item.type()) == 0 &&
                                                H5Tget_precision(item.type()) == 8 * size;
  if (H5Tget_class(item.type()) != type || !standard) {
    refuse(name, std::string("has the wrong type: it must hold ") +
                     (type == H5T_FLOAT ? "64-bit reals" : "integers"));
  }
  const auto fits = [](std::size_t got, std::size_t want) { return want == any || got == want; };
  if (!std::equal(item.shape().begin(), item.shape().end(), expected.begin(), expected.end(),
                  fits)) {
    refuse(name, "has the shape " + to_text(item.shape()) + ", not " + to_text(expected));
  }
  double count = 1;
  for (const std::size_t extent : item.shape()) count *= static_cast<double>(extent);
  if (count == 0) refuse(name, "is empty");
  spend(name, count * sizeof(double));

  Array array{item.shape(), {}};
  resize_at_once(array.values, static_cast<std::size_t>(count));
  item.read(H5T_NATIVE_DOUBLE, array.values.data());
  checksum_.add(name, array.shape, array.values);
  return array;
}

Array Image::reals(const std::string& name, const Shape& expected) {
  return numbers(name, expected, H5T_FLOAT);
}

Array Image::integers(const std::string& name, const Shape& expected) {
  Array array = numbers(name, expected, H5T_INTEGER);
  const auto too_large = [](double v) { return std::fabs(v) > std::numeric_limits<int>::max(); };
  if (std::any_of(array.values.begin(), array.values.end(), too_large)) {
    refuse(name, "holds a number that is too large");
  }
  return array;
}

bool Image::sealed_by(const std::string& name) {
  const std::uint32_t found = checksum_.value();
  const double stated = numbers(name, {}, H5T_INTEGER).values[0];
  checksum_ = {};
  return stated == found;
}

}  // namespace beamgrid
