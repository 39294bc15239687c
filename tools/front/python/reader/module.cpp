#include "binding.hpp"

namespace beamgrid::python {
namespace {

void raise(const char* name, const Error& error) {
  const nb::object type = nb::module_::import_("beamgrid._errors").attr(name);
  PyErr_SetObject(type.ptr(), to_python(error.what()).ptr());
}

void translate(const std::exception_ptr& failure, void* /*payload*/) {
  try {
    std::rethrow_exception(failure);
  } catch (const RangeError& error) {
    raise("RangeError", error);
  } catch (const ArgumentError& error) {
    raise("ArgumentError", error);
  } catch (const NotFoundError& error) {
    raise("NotFoundError", error);
  } catch (const FileError& error) {
    raise("FileError", error);
  } catch (const Error& error) {
    raise("Error", error);
  }
}

// As bytes, which os.fsdecode turns into paths.
nb::list to_bytes(const std::vector<std::string>& paths) {
  nb::list list;
  for (const std::string& path : paths) list.append(nb::bytes(path.data(), path.size()));
  return list;
}

}  // namespace

nb::str to_python(std::string_view text) {
  PyObject* decoded =
      PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

}  // namespace beamgrid::python

NB_MODULE(_core, module) {
  using namespace beamgrid::python;
  // A grid that a daemon thread holds at exit is no reason to print.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  module.def("version", beamgrid::version);
  module.def("search_path", [] { return to_bytes(beamgrid::search_path()); });
  module.def("available_grids", [] { return to_bytes(beamgrid::available_grids()); });
  bind_grid(module);
  bind_sampling(module);
}
