#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>

#include "access.hpp"
#include "c_handles.hpp"
#include "grid/reader.hpp"

using namespace beamgrid;
using namespace beamgrid::c;
using detail::Access;

namespace {

// A fixed buffer, so that recording a failure can't fail, and a thread's end runs no code of ours.
thread_local std::array<char, 2048> last_message{};
thread_local int last_status = BEAMGRID_OK;

int record(int status, const char* prefix, const char* message) noexcept {
  std::snprintf(last_message.data(), last_message.size(), "%s%s", prefix, message);
  last_status = status;
  return status;
}

beamgrid_grid* open_grid(const char* name_or_path, OutOfRange out_of_range) noexcept {
  return new_handle<beamgrid_grid>(
      [&] { return Grid::open(required(name_or_path, "name_or_path"), out_of_range); });
}

template <class T>
T look_up(const char* key, std::initializer_list<std::pair<const char*, T>> entries) {
  std::string known;
  for (const auto& [name, value] : entries) {
    if (std::strcmp(required(key, "key"), name) == 0) return value;
    known += std::string(known.empty() ? "" : ", ") + name;
  }
  throw ArgumentError(std::string("there is no key \"") + key + "\". Known: " + known);
}

// The checked path of beamgrid_eval. It is kept out of line, so that the fast path needs no stack
// frame.
[[gnu::noinline]] int eval_guarded(const beamgrid_grid* grid, int beam, int parton, double x,
                                   double omx, double mu2, double* phi_bar, double* kappa_bar) {
  return guarded([&] {
    grid_of(grid).eval(static_cast<Beam>(beam), parton, Fraction::from_both(x, omx),
                       Scale::from_mu2(mu2), required(phi_bar, "phi_bar"), kappa_bar);
  });
}

}  // namespace

int beamgrid::c::record_failure() noexcept {
  try {
    throw;
  } catch (const RangeError& error) {
    return record(BEAMGRID_ERROR_RANGE, "", error.what());
  } catch (const ArgumentError& error) {
    return record(BEAMGRID_ERROR_ARGUMENT, "", error.what());
  } catch (const NotFoundError& error) {
    return record(BEAMGRID_ERROR_NOT_FOUND, "", error.what());
  } catch (const Error& error) {
    return record(BEAMGRID_ERROR_FILE, "", error.what());
  } catch (const std::exception& error) {
    return record(BEAMGRID_ERROR_OTHER, "beamgrid: ", error.what());
  } catch (...) {
    return record(BEAMGRID_ERROR_OTHER, "beamgrid: ", "unknown failure");
  }
}

void beamgrid::c::throw_null(const char* name) {
  throw ArgumentError(std::string(name) + " is a null pointer");
}

const char* beamgrid_version(void) {
  return version();
}

const char* beamgrid_last_error(void) {
  return last_message.data();
}

int beamgrid_last_status(void) {
  return last_status;
}

beamgrid_grid* beamgrid_open(const char* name_or_path) {
  return open_grid(name_or_path, OutOfRange::error);
}

beamgrid_grid* beamgrid_open_clamped(const char* name_or_path) {
  return open_grid(name_or_path, OutOfRange::clamp);
}

beamgrid_grid* beamgrid_open_helicity(const beamgrid_grid* grid, int plus, int minus) {
  return new_handle<beamgrid_grid>([&] { return grid_of(grid).helicity({plus != 0, minus != 0}); });
}

void beamgrid_close(beamgrid_grid* grid) {
  delete grid;
}

int beamgrid_components(const beamgrid_grid* grid) {
  return grid == nullptr ? 0 : grid->grid.components();
}

int beamgrid_has_parton(const beamgrid_grid* grid, int beam, int parton) {
  if (grid == nullptr) return 0;
  const GridData& data = Access::data(grid->grid);
  return data.density(static_cast<Beam>(beam), parton) != nullptr ? 1 : 0;
}

int beamgrid_partons(const beamgrid_grid* grid, int beam, int capacity, int* partons) {
  if (grid == nullptr || (beam != 1 && beam != -1)) return 0;
  const std::vector<int>& held = grid->grid.metadata().partons[static_cast<Beam>(beam)];
  const int count = static_cast<int>(held.size());
  if (partons != nullptr) std::copy_n(held.begin(), std::clamp(capacity, 0, count), partons);
  return count;
}

int beamgrid_state(int code, int helicity) {
  // It has the form of a state, with a helicity that none has.
  int parton = 99'999'999;
  guarded([&] { parton = state(code, helicity); });
  return parton;
}

const char* beamgrid_text(const beamgrid_grid* grid, const char* key) {
  const char* text = nullptr;
  guarded([&] {
    const Metadata& m = grid_of(grid).metadata();
    const bool is_id = std::strcmp(required(key, "key"), "id") == 0;
    text = look_up<const char*>(key, {{"name", m.name.c_str()},
                                      {"id", is_id ? grid->grid.id().c_str() : ""},
                                      {"description", m.description.c_str()},
                                      {"note", m.note.c_str()},
                                      {"isr", m.isr.c_str()},
                                      {"citations", m.citations.c_str()},
                                      {"builder", m.builder.c_str()},
                                      {"card", m.card.c_str()}});
  });
  return text;
}

int beamgrid_number(const beamgrid_grid* grid, const char* key, double* value) {
  return guarded([&] {
    const Metadata& m = grid_of(grid).metadata();
    *required(value, "value") =
        look_up<double>(key, {{"lepton", m.lepton},
                              {"energy_plus", m.energy.plus},
                              {"energy_minus", m.energy.minus},
                              {"spread_plus", rms(m.spread.plus)},
                              {"spread_minus", rms(m.spread.minus)},
                              {"spread_correlation", m.spread_correlation},
                              {"polarisation_plus", m.polarisation.plus},
                              {"polarisation_minus", m.polarisation.minus},
                              {"nominal_energy_plus", m.nominal_energy.plus},
                              {"nominal_energy_minus", m.nominal_energy.minus},
                              {"crossing_angle", m.crossing_angle},
                              {"resolved_photons", m.resolved_photons},
                              {"x_min", m.x_min},
                              {"mu2_min", m.mu2_min},
                              {"mu2_max", m.mu2_max},
                              {"tolerance", m.tolerance},
                              {"accuracy", m.accuracy},
                              {"has_isr", m.has_isr},
                              {"has_helicity", m.has_helicity},
                              {"folded", m.folded}});
  });
}

int beamgrid_component(const beamgrid_grid* grid, int component, double* weight, int* particle_plus,
                       int* particle_minus) {
  return guarded([&] {
    const Component& found = Access::reader(grid_of(grid)).component(component);
    put(weight, 0, found.weight);
    put(particle_plus, 0, found.particle.plus);
    put(particle_minus, 0, found.particle.minus);
  });
}

int beamgrid_eval(const beamgrid_grid* grid, int beam, int parton, double x, double omx, double mu2,
                  double* phi_bar, double* kappa_bar) {
  if (grid != nullptr && phi_bar != nullptr) {
    const detail::Layout& layout = Access::reader(grid->grid).layout;
    if (const auto* density = layout.unchecked(static_cast<Beam>(beam), parton, {x, omx, mu2}))
      return density->eval(*density, x, omx, mu2, phi_bar, kappa_bar);
  }
  return eval_guarded(grid, beam, parton, x, omx, mu2, phi_bar, kappa_bar);
}

int beamgrid_phi(const beamgrid_grid* grid, int beam, int parton, double x, double omx, double mu2,
                 double* phi) {
  return guarded([&] {
    grid_of(grid).phi(static_cast<Beam>(beam), parton, Fraction::from_both(x, omx),
                      Scale::from_mu2(mu2), required(phi, "phi"));
  });
}

int beamgrid_phi_all(const beamgrid_grid* grid, int beam, double x, double omx, double mu2,
                     double* phi) {
  return guarded([&] {
    grid_of(grid).phi_all(static_cast<Beam>(beam), Fraction::from_both(x, omx),
                          Scale::from_mu2(mu2), required(phi, "phi"));
  });
}

int beamgrid_phi_bar_for(const beamgrid_grid* grid, double gamma, int beam, int parton, double x,
                         double omx, double mu2, double* phi_bar) {
  return guarded([&] {
    grid_of(grid).phi_bar_for(gamma, static_cast<Beam>(beam), parton, Fraction::from_both(x, omx),
                              Scale::from_mu2(mu2), required(phi_bar, "phi_bar"));
  });
}

int beamgrid_eval_component(const beamgrid_grid* grid, int component, int beam, int parton,
                            double x, double omx, double mu2, double* phi_bar, double* kappa_bar,
                            double* phi) {
  return guarded([&] {
    const Fraction fraction = Fraction::from_both(x, omx);
    const Value value = grid_of(grid).value(component, static_cast<Beam>(beam), parton, fraction,
                                            Scale::from_mu2(mu2));
    put(phi_bar, 0, value.phi_bar);
    put(kappa_bar, 0, value.kappa_bar);
    if (phi != nullptr) *phi = value.phi(grid->grid.nearest(fraction));
  });
}

int beamgrid_luminosity(const beamgrid_grid* grid, int parton_plus, int parton_minus, double x_plus,
                        double omx_plus, double x_minus, double omx_minus, double mu2,
                        double* luminosity) {
  const Fraction plus = Fraction::from_both(x_plus, omx_plus);
  const Fraction minus = Fraction::from_both(x_minus, omx_minus);
  if (grid != nullptr && luminosity != nullptr &&
      Access::reader(grid->grid)
          .layout.fast_luminosity({parton_plus, parton_minus}, plus, minus, mu2, luminosity)) {
    return BEAMGRID_OK;
  }
  return guarded([&] {
    *required(luminosity, "luminosity") =
        grid_of(grid).luminosity(parton_plus, parton_minus, plus, minus, Scale::from_mu2(mu2));
  });
}

int beamgrid_eval_batch(const beamgrid_grid* grid, int beam, int parton, size_t count,
                        const double* x, const double* omx, const double* mu2, double* phi_bar,
                        double* kappa_bar) {
  return guarded([&] {
    const Grid& open = grid_of(grid);
    if (count == 0) return;
    open.eval_batch(static_cast<Beam>(beam), parton, count, required(x, "x"), required(omx, "omx"),
                    required(mu2, "mu2"), required(phi_bar, "phi_bar"), kappa_bar);
  });
}

int beamgrid_phi_batch(const beamgrid_grid* grid, int beam, int parton, size_t count,
                       const double* x, const double* omx, const double* mu2, double* phi) {
  return guarded([&] {
    const Grid& open = grid_of(grid);
    if (count == 0) return;
    open.phi_batch(static_cast<Beam>(beam), parton, count, required(x, "x"), required(omx, "omx"),
                   required(mu2, "mu2"), required(phi, "phi"));
  });
}

int beamgrid_luminosity_batch(const beamgrid_grid* grid, int parton_plus, int parton_minus,
                              size_t count, const double* x_plus, const double* omx_plus,
                              const double* x_minus, const double* omx_minus, const double* mu2,
                              double* luminosity) {
  return guarded([&] {
    const Grid& open = grid_of(grid);
    if (count == 0) return;
    open.luminosity_batch(parton_plus, parton_minus, count, required(x_plus, "x_plus"),
                          required(omx_plus, "omx_plus"), required(x_minus, "x_minus"),
                          required(omx_minus, "omx_minus"), required(mu2, "mu2"),
                          required(luminosity, "luminosity"));
  });
}

beamgrid_slice* beamgrid_slice_open(const beamgrid_grid* grid, double mu2) {
  return new_handle<beamgrid_slice>([&] { return grid_of(grid).at(Scale::from_mu2(mu2)); });
}

void beamgrid_slice_close(beamgrid_slice* slice) {
  delete slice;
}

int beamgrid_slice_eval(const beamgrid_slice* slice, int beam, int parton, size_t count,
                        const double* x, const double* omx, double* phi_bar, double* kappa_bar) {
  return guarded([&] {
    const Slice& open = required(slice, "slice")->slice;
    if (kappa_bar != nullptr) open.kappa_bar(static_cast<Beam>(beam), parton, kappa_bar);
    if (count == 0) return;
    required(x, "x");
    required(omx, "omx");
    required(phi_bar, "phi_bar");
    if (count == 1) {
      open.eval(static_cast<Beam>(beam), parton, Fraction::from_both(*x, *omx), phi_bar);
    } else {
      open.eval_batch(static_cast<Beam>(beam), parton, count, x, omx, phi_bar);
    }
  });
}

int beamgrid_slice_luminosity(const beamgrid_slice* slice, int parton_plus, int parton_minus,
                              size_t count, const double* x_plus, const double* omx_plus,
                              const double* x_minus, const double* omx_minus, double* luminosity) {
  return guarded([&] {
    const Slice& open = required(slice, "slice")->slice;
    if (count == 0) return;
    required(x_plus, "x_plus");
    required(omx_plus, "omx_plus");
    required(x_minus, "x_minus");
    required(omx_minus, "omx_minus");
    required(luminosity, "luminosity");
    if (count == 1) {
      *luminosity =
          open.luminosity(parton_plus, parton_minus, Fraction::from_both(*x_plus, *omx_plus),
                          Fraction::from_both(*x_minus, *omx_minus));
    } else {
      open.luminosity_batch(parton_plus, parton_minus, count, x_plus, omx_plus, x_minus, omx_minus,
                            luminosity);
    }
  });
}
