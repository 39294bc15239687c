#include "access.hpp"
#include "points.hpp"

namespace beamgrid::python {
namespace {

using namespace nb::literals;

OutOfRange out_of_range(bool clamp) {
  return clamp ? OutOfRange::clamp : OutOfRange::error;
}

std::string to_string(const nb::bytes& bytes) {
  return {bytes.c_str(), bytes.size()};
}

void eval(const Grid& grid, int beam, int parton, const Optional& x, const Optional& omx,
          const Input& mu2, const Output& phi_bar, const Output& kappa_bar) {
  const std::size_t n = grid.components();
  const std::size_t count = phi_bar.size() / n;
  Fractions fractions(x, omx, count);
  Column scales(mu2, count);
  const auto batch = [&](std::size_t start, std::size_t size) {
    grid.eval_batch(Beam{beam}, parton, size, fractions.x(start, size), fractions.omx(start, size),
                    scales.stretch(start, size), phi_bar.data() + start * n,
                    kappa_bar.data() + start * n);
  };
  for_each_stretch(count, batch, [&](std::size_t k) {
    grid.value(0, Beam{beam}, parton, fractions[k], Scale::from_mu2(scales[k]));
  });
}

void phi(const Grid& grid, int beam, int parton, const Optional& x, const Optional& omx,
         const Input& mu2, const Output& phi) {
  const std::size_t n = grid.components();
  const std::size_t count = phi.size() / n;
  Fractions fractions(x, omx, count);
  Column scales(mu2, count);
  const auto batch = [&](std::size_t start, std::size_t size) {
    grid.phi_batch(Beam{beam}, parton, size, fractions.x(start, size), fractions.omx(start, size),
                   scales.stretch(start, size), phi.data() + start * n);
  };
  for_each_stretch(count, batch, [&](std::size_t k) {
    grid.phi(Beam{beam}, parton, fractions[k], Scale::from_mu2(scales[k]), phi.data() + k * n);
  });
}

void phi_all(const Grid& grid, int beam, const Optional& x, const Optional& omx, const Input& mu2,
             const Output& phi) {
  const std::size_t n = grid.components() * grid.metadata().partons[Beam{beam}].size();
  const std::size_t count = n == 0 ? 0 : phi.size() / n;
  if (count == 0) return;
  const Fractions fractions(x, omx, count);
  const Column scales(mu2, count);
  for_each_point(count, [&](std::size_t k) {
    grid.phi_all(Beam{beam}, fractions[k], Scale::from_mu2(scales[k]), phi.data() + k * n);
  });
}

void phi_bar_for(const Grid& grid, int beam, int parton, const Optional& x, const Optional& omx,
                 const Input& mu2, const Input& gamma, const Output& phi_bar) {
  const std::size_t n = grid.components();
  const std::size_t count = phi_bar.size() / n;
  const Fractions fractions(x, omx, count);
  const Column scales(mu2, count);
  const Column gammas(gamma, count);
  for_each_point(count, [&](std::size_t k) {
    grid.phi_bar_for(gammas[k], Beam{beam}, parton, fractions[k], Scale::from_mu2(scales[k]),
                     phi_bar.data() + k * n);
  });
}

void luminosity(const Grid& grid, int parton_plus, int parton_minus, const Optional& x_plus,
                const Optional& omx_plus, const Optional& x_minus, const Optional& omx_minus,
                const Input& mu2, const Output& luminosity) {
  const std::size_t count = luminosity.size();
  Fractions plus(x_plus, omx_plus, count);
  Fractions minus(x_minus, omx_minus, count);
  Column scales(mu2, count);
  const auto batch = [&](std::size_t start, std::size_t size) {
    grid.luminosity_batch(parton_plus, parton_minus, size, plus.x(start, size),
                          plus.omx(start, size), minus.x(start, size), minus.omx(start, size),
                          scales.stretch(start, size), luminosity.data() + start);
  };
  for_each_stretch(count, batch, [&](std::size_t k) {
    grid.luminosity(parton_plus, parton_minus, plus[k], minus[k], Scale::from_mu2(scales[k]));
  });
}

void slice_luminosity(const Slice& slice, int parton_plus, int parton_minus, const Optional& x_plus,
                      const Optional& omx_plus, const Optional& x_minus, const Optional& omx_minus,
                      const Output& luminosity) {
  Fractions plus(x_plus, omx_plus, luminosity.size());
  Fractions minus(x_minus, omx_minus, luminosity.size());
  const auto batch = [&](std::size_t start, std::size_t size) {
    slice.luminosity_batch(parton_plus, parton_minus, size, plus.x(start, size),
                           plus.omx(start, size), minus.x(start, size), minus.omx(start, size),
                           luminosity.data() + start);
  };
  for_each_stretch(luminosity.size(), batch, [&](std::size_t k) {
    slice.luminosity(parton_plus, parton_minus, plus[k], minus[k]);
  });
}

void slice_eval(const Slice& slice, int beam, int parton, const Optional& x, const Optional& omx,
                const Output& phi_bar) {
  const std::size_t n = slice.components();
  const std::size_t count = phi_bar.size() / n;
  Fractions fractions(x, omx, count);
  const auto batch = [&](std::size_t start, std::size_t size) {
    slice.eval_batch(Beam{beam}, parton, size, fractions.x(start, size), fractions.omx(start, size),
                     phi_bar.data() + start * n);
  };
  for_each_stretch(count, batch, [&](std::size_t k) {
    slice.eval(Beam{beam}, parton, fractions[k], phi_bar.data() + k * n);
  });
}

// These keep the GIL, so that no thread forks while another holds the lock on HDF5.
void bind_opening(nb::module_& module) {
  module.def("find_grid", [](const nb::bytes& name_or_path) {
    const std::string path = find_grid(to_string(name_or_path));
    return nb::bytes(path.data(), path.size());
  });
  module.def("open", [](const nb::bytes& path, bool clamp) {
    return Grid::open(to_string(path), out_of_range(clamp));
  });
  module.def("open_content", [](const nb::bytes& content, bool clamp) {
    return detail::Access::make(load_grid_bytes(to_string(content)), out_of_range(clamp));
  });
}

}  // namespace

void bind_grid(nb::module_& module) {
  const auto x = "x"_a.none();
  const auto omx = "omx"_a.none();
  const auto beam = "beam"_a;
  const auto parton = "parton"_a;
  const auto phi_bar = "phi_bar"_a.noconvert();
  const auto kappa_bar = "kappa_bar"_a.noconvert();

  nb::class_<Slice>(module, "Slice")
      .def("eval", slice_eval, beam, parton, x, omx, phi_bar, WithoutGil())
      .def("luminosity", slice_luminosity, "parton_plus"_a, "parton_minus"_a, "x_plus"_a.none(),
           "omx_plus"_a.none(), "x_minus"_a.none(), "omx_minus"_a.none(),
           "luminosity"_a.noconvert(), WithoutGil())
      .def(
          "kappa_bar",
          [](const Slice& slice, int sign, int code, const Output& values) {
            slice.kappa_bar(Beam{sign}, code, values.data());
          },
          beam, parton, kappa_bar);

  nb::class_<Grid>(module, "Grid")
      .def("describe", [](const Grid& grid) { return describe(grid.metadata()); })
      .def(
          "at", [](const Grid& grid, double mu2) { return grid.at(Scale::from_mu2(mu2)); },
          WithoutGil())
      .def(
          "helicity",
          [](const Grid& grid, bool plus, bool minus) {
            return grid.helicity({plus, minus});
          },
          WithoutGil())
      .def("eval", eval, beam, parton, x, omx, "mu2"_a, phi_bar, kappa_bar, WithoutGil())
      .def("phi", phi, beam, parton, x, omx, "mu2"_a, "phi"_a.noconvert(), WithoutGil())
      .def("phi_all", phi_all, beam, x, omx, "mu2"_a, "phi"_a.noconvert(), WithoutGil())
      .def("id", [](const Grid& grid) { return to_python(grid.id()); })
      .def("phi_bar_for", phi_bar_for, beam, parton, x, omx, "mu2"_a, "gamma"_a, phi_bar,
           WithoutGil())
      .def("luminosity", luminosity, "parton_plus"_a, "parton_minus"_a, "x_plus"_a.none(),
           "omx_plus"_a.none(), "x_minus"_a.none(), "omx_minus"_a.none(), "mu2"_a,
           "luminosity"_a.noconvert(), WithoutGil());

  module.def("state", state);
  bind_opening(module);
}

}  // namespace beamgrid::python
