// The subroutines that MadGraph's NLO code calls in eMELA and in LHAPDF, served from a grid. They
// have no way to report an error, so they stop the program. Like their caller, they use one thread.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include "libgrid/internal/grid_data.hpp"
#include "tools/plugins/emela/run.hpp"

namespace beamgrid::emela {
namespace {

constexpr int slots = 4;

struct Point {
  double x = -1, omx = 0, mu2 = 0, gamma = 0;

  bool operator==(const Point&) const = default;
};

// φ (1-x)^(1-γ) of each component, for one parton in one beam. The last point is kept.
class Components {
 public:
  Components(const Grid& grid, Beam beam, int parton)
      : grid_(grid),
        beam_(beam),
        parton_(parton),
        values_(grid.components()),
        kappa_bar_(values_.size()) {}

  const std::vector<double>& at(const Point& point) {
    if (point == point_) return values_;
    Fraction x = Fraction::from_both(std::min(point.x, 1.0), point.omx);
    const double mismatch = std::abs(point.x + point.omx - 1);
    // To list its subprocesses, MadGraph asks at x = 1/2 and leaves 1-x as it is.
    if (mismatch > 1e-9 && point.x != 0.5) check_projected_point();
    // As in eMELA, the power is then that of the given 1-x, which the Jacobian cancels. A mended
    // run always has the true 1-x, and its x is merely rounded.
    if (mismatch > (is_mended() ? 1e-9 : 1e-13)) x = Fraction::from_x(x.x());
    grid_.eval(beam_, parton_, x, Scale::from_mu2(point.mu2), values_.data(), kappa_bar_.data());
    const double log_omx = std::log(std::max(point.omx, smallest_omx));
    double power = 0;
    for (std::size_t n = 0; n < values_.size(); ++n) {
      if (n == 0 || kappa_bar_[n] != kappa_bar_[n - 1])
        power = std::exp((1 - point.gamma - kappa_bar_[n]) * log_omx);
      if (values_[n] != 0) values_[n] *= power;
    }
    point_ = point;
    return values_;
  }

 private:
  Grid grid_;
  Beam beam_;
  int parton_;
  Point point_;
  std::vector<double> values_;
  std::vector<double> kappa_bar_;
};

class Densities {
 public:
  explicit Densities(const Set& set)
      : grid_(set.grid),
        photon_advice_(set.value("beamgrid_advice_photons")),
        resonance_advice_(set.value("beamgrid_advice_resonance")) {
    for (const Beam beam : both_beams) {
      for (const int parton : partons(beam)) components_[beam].emplace_back(grid_, beam, parton);
    }
  }

  int count() const { return grid_.components(); }

  // The caller adds up the products of four slots. A grid with more components gives that sum in
  // another way. The beam that is asked first keeps its point, and returns 1 in a slot for each
  // parton. The other beam returns in each slot its luminosity with that parton.
  double slot(int slot, int parton, Beam beam, const Point& point) {
    // MadGraph calls the lepton of any beam an electron.
    if (std::abs(parton) == pdg::electron)
      parton = parton / pdg::electron * grid_.metadata().lepton;
    const std::array held = partons(beam);
    const std::size_t index = std::find(held.begin(), held.end(), parton) - held.begin();
    if (index == held.size() || slot < 1 || slot > slots) return 0;
    if (parton == pdg::photon && !photon_advice_.empty()) throw ArgumentError(photon_advice_);
    if (!resonance_advice_.empty() && samples_a_resonance()) throw ArgumentError(resonance_advice_);
    if (count() <= slots) return slot <= count() ? components_[beam][index].at(point)[slot - 1] : 0;
    if (beam == first_beam_.value_or(beam)) {
      first_beam_ = beam;
      if (point != first_point_) asked_ = {};
      first_point_ = point;
      asked_[index] = true;
      return slot == static_cast<int>(index) + 1 ? 1 : 0;
    }
    if (!asked_[slot - 1]) return 0;
    const std::vector<double>& first = components_[other(beam)][slot - 1].at(first_point_);
    return std::inner_product(first.begin(), first.end(),
                              components_[beam][index].at(point).begin(), 0.0);
  }

 private:
  std::array<int, 3> partons(Beam beam) const {
    const int lepton = grid_.metadata().lepton;
    return {beam_lepton(beam, lepton), pdg::photon, beam_lepton(other(beam), lepton)};
  }

  Grid grid_;
  std::string photon_advice_;
  std::string resonance_advice_;
  PerBeam<std::vector<Components>> components_;
  /// In MadGraph it is beam 1, which is not asked about every parton. Elsewhere the first call sets
  /// it.
  std::optional<Beam> first_beam_ = first_beam();
  Point first_point_;
  std::array<bool, slots> asked_{};
};

struct State {
  std::string folder;
  std::optional<Densities> densities;
};

State& state() {
  static State kept;
  return kept;
}

void start(const std::string& name_or_index, bool with_beamstrahlung) noexcept {
  or_stop([&] {
    state().densities.emplace(choose_set(name_or_index, state().folder, with_beamstrahlung));
  });
}

Densities& densities() {
  if (auto& started = state().densities) return *started;
  throw ArgumentError("a density is asked for before a set is chosen");
}

std::string from_fortran(const char* text, std::size_t length) {
  std::string word(text, length);
  return word.erase(word.find_last_not_of(' ') + 1);
}

}  // namespace
}  // namespace beamgrid::emela

using namespace beamgrid;
using namespace beamgrid::emela;

// NOLINTBEGIN(readability-identifier-naming)
#pragma GCC visibility push(default)
extern "C" {

void setpdfpath_(const char* folder, std::size_t length) {
  state().folder = from_fortran(folder, length);
}
void initfromgrid_lhaid_(const int* index) {
  start(std::to_string(*index), false);
}
void bs_initfromgrid_lhaid_(const int* index) {
  start(std::to_string(*index), true);
}
void initfromgrid_name_(const char* name, std::size_t length) {
  start(from_fortran(name, length), false);
}

/// Beam +1 is the electron's.
void bs_elpdfq2_(const int* slot, const int* parton, const int* beam, const double* x,
                 const double* omx, const double* mu2, const double* gamma, double* result) {
  or_stop([&] {
    *result = densities().slot(*slot, *parton, *beam > 0 ? Beam::minus : Beam::plus,
                               {*x, *omx, *mu2, *gamma});
  });
}

void elpdfq2_(const int* /*from_grid*/, const int* parton, const double* x, const double* omx,
              const double* mu2, const double* gamma, double* result) {
  or_stop([&] {
    if (densities().count() > 1)
      throw ArgumentError("the set has beamstrahlung, and needs bs_elpdfq2");
    *result = densities().slot(1, *parton, Beam::minus, {*x, *omx, *mu2, *gamma});
  });
}

// MadGraph links these for sets of protons, which have members to reweight with.
void initpdfm_() {
  stop("beamgrid: a set has one member: set reweight_pdf = False");
}
void initpdfsetbynamem_() {
  initpdfm_();
}
void numberpdfm_(const int* /*set*/, int* members) {
  *members = 0;
}
}
#pragma GCC visibility pop
// NOLINTEND(readability-identifier-naming)
