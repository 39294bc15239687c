#include "hdf5.hpp"

#include <utility>

#include "beamgrid/error.hpp"

namespace beamgrid::hdf5 {
namespace {

std::mutex mutex;

}  // namespace

Session::Session() : lock_(mutex) {
  H5Eauto_is_v2(H5E_DEFAULT, &modern_);
#ifndef H5_NO_DEPRECATED_SYMBOLS
  if (modern_ == 0) H5Eget_auto1(&old_style_handler_, &handler_data_);
#endif
  if (modern_ != 0) H5Eget_auto2(H5E_DEFAULT, &handler_, &handler_data_);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

Session::~Session() {
  H5Eclear2(H5E_DEFAULT);
#ifndef H5_NO_DEPRECATED_SYMBOLS
  if (modern_ == 0) H5Eset_auto1(old_style_handler_, handler_data_);
#endif
  if (modern_ != 0) H5Eset_auto2(H5E_DEFAULT, handler_, handler_data_);
}

Handle::Handle(hid_t id, const std::string& failure) : id_(id) {
  check(id, failure);
}

Handle& Handle::operator=(Handle&& other) noexcept {
  std::swap(id_, other.id_);
  return *this;
}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

void check(long long status, const std::string& failure) {
  if (status < 0) throw FileError(failure);
}

Handle memory_access() {
  constexpr std::size_t growth = 1U << 16U;
  Handle access(H5Pcreate(H5P_FILE_ACCESS), "HDF5 does not start");
  check(H5Pset_fapl_core(access, growth, false), "HDF5 can't keep a file in memory");
  return access;
}

}  // namespace beamgrid::hdf5
