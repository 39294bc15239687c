// A plug-in that gives Sherpa 3 the lepton densities of a grid.
// examples/sherpa/run.sh compiles it.
//
// Sherpa multiplies one density of each beam, and knows no components. So the first beam gives
// Σ u_n and keeps its densities u_n, and the second gives Σ u_n φ_n / Σ u_n. The product is then
// the luminosity Σ u_n φ_n.
#include <beamgrid/sampling.hpp>
#include <cmath>
#include <map>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

#include "ATOOLS/Org/Exception.H"
#include "ATOOLS/Org/Message.H"
#include "ATOOLS/Org/Run_Parameter.H"
#include "ATOOLS/Org/Scoped_Settings.H"
#include "PDF/Main/PDF_Base.H"

using namespace ATOOLS;
using namespace PDF;

namespace {

using beamgrid::Beam;
using beamgrid::Fraction;
using beamgrid::Scale;

// Sherpa stops at this 1-x. The density beyond it is added to that up to 1-x = `spread_omx`.
constexpr double last_omx = 1e-7;
constexpr double spread_omx = 1e-5;

std::vector<double> first_beam;

class GridDensity : public PDF_Base {
 public:
  GridDensity(const beamgrid::Grid& grid, const Flavour& bunch, int side)
      : grid_(grid),
        side_(side),
        beam_(bunch.IsAnti() ? Beam::plus : Beam::minus),
        lepton_(static_cast<int>(static_cast<long>(bunch))),
        phi_(grid.components()) {
    const beamgrid::Metadata& metadata = grid.metadata();
    m_type = m_set = "beamgrid";
    m_bunch = bunch;
    m_partons.insert(bunch);
    m_xmin = metadata.x_min;
    m_xmax = 1 - last_omx;
    m_q2min = metadata.mu2_min;
    m_q2max = metadata.mu2_max;
    m_exponent = 0.35;  // Only steers the integration.
  }

  PDF_Base* GetCopy() override { return new GridDensity(grid_, m_bunch, side_); }

  void CalculateSpec(const double& x, const double& mu2) override {
    x_ = std::min(x / m_rescale, m_xmax);
    grid_.phi(beam_, lepton_, Fraction::from_x(x_), Scale::from_mu2(mu2), phi_.data());
    if (1 - x_ < spread_omx) {
      const std::vector<double>& factors = endpoint_factors(mu2);
      for (std::size_t n = 0; n < phi_.size(); ++n) phi_[n] *= factors[n];
    }
    if (side_ == 0) first_beam = phi_;
  }

  double GetXPDF(const Flavour& parton) override {
    if (parton != m_bunch) return 0;
    const double sum = std::accumulate(first_beam.begin(), first_beam.end(), 0.0);
    if (side_ == 0 || sum == 0) return x_ * sum;
    return x_ * std::inner_product(phi_.begin(), phi_.end(), first_beam.begin(), 0.0) / sum;
  }

  double GetXPDF(const kf_code& code, bool anti) override { return GetXPDF(Flavour(code, anti)); }

 private:
  // The factors that make up for the density beyond `last_omx`. They are kept in steps of 0.005 in
  // ln μ², over which they change by at most 2e-4.
  const std::vector<double>& endpoint_factors(double mu2) {
    const auto [found, is_new] = factors_.try_emplace(std::lround(std::log(mu2) / 0.005), phi_);
    std::vector<double>& factors = found->second;
    if (!is_new) return factors;
    const Scale scale = Scale::from_mu2(mu2);
    std::vector<double> all(phi_.size()), missed(phi_.size());
    integral_below(grid_, beam_, lepton_, Fraction::from_omx(spread_omx), scale, all.data());
    integral_below(grid_, beam_, lepton_, Fraction::from_omx(last_omx), scale, missed.data());
    for (std::size_t n = 0; n < all.size(); ++n) {
      factors[n] = all[n] == missed[n] ? 1 : all[n] / (all[n] - missed[n]);
    }
    return factors;
  }

  beamgrid::Grid grid_;
  int side_;
  Beam beam_;
  int lepton_;
  double x_ = 0;
  std::vector<double> phi_;
  std::map<long, std::vector<double>> factors_;
};

// Throws unless the run card's beams are the grid's.
void check_beams(const beamgrid::Metadata& grid, const Flavour& bunch, int side, bool any_energy) {
  const std::string about = "grid " + grid.name;
  const Beam beam = bunch.IsAnti() ? Beam::plus : Beam::minus;
  if (static_cast<int>(bunch.Kfcode()) != grid.lepton ||
      rpa->gen.Beam1() != rpa->gen.Beam2().Bar()) {
    THROW(fatal_error,
          about + " needs the beams " + ToString(grid.lepton) + " and its antiparticle");
  }
  if (!grid.spread[beam].none()) {
    THROW(fatal_error,
          about + " has an energy spread: use the grid of `beamgrid build --fold-spread`");
  }
  const bool isr_alone = grid.components.size() == 1 && grid.components[0].delta[beam];
  if (!any_energy && !isr_alone && grid.energy[beam] > 0 &&
      std::abs(rpa->gen.PBeam(side)[0] / grid.energy[beam] - 1) > 1e-5) {
    THROW(fatal_error, about + " needs " + ToString(grid.energy[beam], 12) +
                           " GeV in BEAM_ENERGIES for the " + bunch.IDName() +
                           ", or else BEAMGRID_ANY_ENERGY: true");
  }
  if (grid.polarisation[beam] != 0 || grid.has_helicity) {
    msg_Error()
        << "beamgrid: the plug-in leaves out the polarisation and the helicity densities of "
        << about << ". Sherpa's own setting is BEAM_POLARIZATIONS.\n";
  }
}

}  // namespace

DECLARE_PDF_GETTER(GridGetter);

PDF_Base* GridGetter::operator()(const Parameter_Type& arguments) const {
  Settings& settings = Settings::GetMainSettings();
  const auto name = settings["BEAMGRID"].SetDefault("").Get<std::string>();
  const bool any_energy = settings["BEAMGRID_ANY_ENERGY"].SetDefault(false).Get<bool>();
  if (name.empty()) THROW(missing_input, "BEAMGRID must name a grid");
  try {
    const auto grid = beamgrid::Grid::open(name);
    check_beams(grid.metadata(), arguments.m_bunch, arguments.m_ibeam, any_energy);
    msg_Info() << "beamgrid: " << arguments.m_bunch << " from grid " << grid.metadata().name
               << "\n";
    return new GridDensity(grid, arguments.m_bunch, arguments.m_ibeam);
  } catch (const beamgrid::Error& error) {
    THROW(fatal_error, error.what());
  }
}

void GridGetter::PrintInfo(std::ostream& out, const size_t) const {
  out << "the grid that BEAMGRID names";
}

static std::unique_ptr<GridGetter> getter;

// With any other PDF_SET, Sherpa would give the Born cross section without a word.
extern "C" void InitPDFLib() {
  const auto sets = Settings::GetMainSettings()["PDF_SET"].GetVector<std::string>();
  if (sets.empty() || sets.front() != "beamgrid" || sets.back() != "beamgrid") {
    THROW(fatal_error, "PDF_LIBRARY: BeamgridSherpa needs PDF_SET: beamgrid");
  }
  if (!getter) getter = std::make_unique<GridGetter>("beamgrid");
}

extern "C" void ExitPDFLib() {
  getter.reset();
}
