// Calls to HDF5 that leave the host program's own use of HDF5 undisturbed.
#pragma once

#include <hdf5.h>

#include <mutex>
#include <string>
#include <utility>

namespace beamgrid::hdf5 {

/// Holds the one mutex, since HDF5 is often built without thread safety, and keeps HDF5 from
/// printing. The host's error handler is back in place afterwards.
class Session {
 public:
  Session();
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

 private:
  std::lock_guard<std::mutex> lock_;
  unsigned modern_ = 1;
  H5E_auto2_t handler_ = nullptr;
#ifndef H5_NO_DEPRECATED_SYMBOLS
  H5E_auto1_t old_style_handler_ = nullptr;
#endif
  void* handler_data_ = nullptr;
};

/// Owns an HDF5 identifier of any kind.
class Handle {
 public:
  /// Throws FileError with the message `failure` if `id` is not valid.
  Handle(hid_t id, const std::string& failure);
  Handle(Handle&& other) noexcept : id_(other.id_) { other.id_ = -1; }
  Handle& operator=(Handle&& other) noexcept;
  ~Handle();

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

/// Throws FileError with the message `failure` if `status` is negative.
void check(long long status, const std::string& failure);

/// HDF5 wants a name for a file in memory, and one that no real file has.
inline constexpr const char* image_name = "/dev/null/beamgrid";

/// Access properties for a file that lives in memory alone.
Handle memory_access();

/// "group@name" as the path of the attribute's owner, which is "." for "@name", and its own name.
inline std::pair<std::string, std::string> split_attribute(const std::string& name) {
  const std::size_t at = name.find('@');
  return {at == 0 ? "." : name.substr(0, at), name.substr(at + 1)};
}

}  // namespace beamgrid::hdf5
