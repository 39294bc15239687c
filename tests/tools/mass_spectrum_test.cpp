#include "tools/physics/luminosity/mass_spectrum.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "beamgrid/sampling.hpp"
#include "libgrid/internal/access.hpp"
#include "tests/support/support.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/key_figures.hpp"

using namespace beamgrid;
using namespace beamgrid::luminosity;

namespace {

Grid with_spread(const std::string& name, double plus, double minus) {
  GridData data = load_grid(test::source_path("grids/" + name + ".h5").string());
  data.metadata.spread.plus.sigma = plus;
  data.metadata.spread.minus.sigma = minus;
  return detail::Access::make(std::move(data));
}

/// The spectrum of two leptons in z = √ŝ/√s, as shares of their luminosity.
class Shares {
 public:
  explicit Shares(const Grid& grid, std::optional<double> mu = {})
      : spectrum_(
            spectrum_in_z(grid, {{own_lepton, own_lepton}}, mu, 0, spread_of(grid.metadata()))),
        total_(weight_sum(grid.metadata())) {}

  double share_above(double z) const { return spectrum_.between(1, z, HUGE_VAL).value / total_; }
  /// The mean of (z - 1)^power.
  double moment(int power) const {
    double sum = 0;
    spectrum_.for_nodes(1, 0, HUGE_VAL, [&](Estimate weight, double z) {
      sum += weight.value * std::pow(z - 1, power) / total_;
    });
    return sum;
  }
  double rms() const { return std::sqrt(moment(2) - moment(1) * moment(1)); }

 private:
  MassSpectrum spectrum_;
  double total_;
};

}  // namespace

TEST_CASE("mass spectrum: beams that do not radiate are a delta function, or the spread") {
  const Shares sharp(with_spread("isronlyll", 0, 0));
  CHECK(std::fabs(sharp.share_above(1 - 1e-12) - 1) < 1e-12);
  CHECK(sharp.share_above(1 + 1e-12) == 0);
  CHECK(sharp.rms() < 1e-9);

  // With one beam spread, z² is Gaussian.
  const Shares spread(with_spread("isronlyll", 1e-3, 0));
  for (const double pull : {-3.0, 0.0, 0.5, 4.0}) {
    const double expected = std::erfc(pull / std::sqrt(2)) / 2;
    CHECK(std::fabs(spread.share_above(std::sqrt(1 + 1e-3 * pull)) / expected - 1) < 1e-8);
  }
  const double rms = Shares(with_spread("isronlyll", 3e-5, 4e-5)).rms();
  CHECK(std::fabs(rms / 2.5e-5 - 1) < 1e-6);
}

TEST_CASE("mass spectrum: shares and moments are those of sampled beams") {
  for (const char* name : {"ilc500ll", "ilc250-circe"}) {
    const Grid grid = with_spread(name, 0.0015, 0.002);
    const BeamSpectrum beams(grid);
    std::mt19937_64 engine(3);
    const auto u = [&] { return std::ldexp(static_cast<double>(engine() >> 11), -53); };
    constexpr int draws = 200'000;
    double top = 0;
    double shift = 0;
    double square = 0;
    double loss = 0;
    for (int k = 0; k < draws; ++k) {
      const BeamFractions b = beams.draw({u(), u(), u(), u(), u()});
      const double z = std::sqrt(b.y.plus.x() * b.y.minus.x());
      top += z > 0.99 ? 1.0 / draws : 0;
      shift += (z - 1) / draws;
      square += (z - 1) * (z - 1) / draws;
      loss += (1 - b.y.minus.x() / b.spread.minus) / draws;
    }
    const Shares spectrum(grid);
    const double rms = std::sqrt(square - shift * shift);
    CHECK(std::fabs(spectrum.share_above(0) - 1) < 1e-6);
    CHECK(std::fabs(spectrum.share_above(0.99) - top) < 4 * std::sqrt(top * (1 - top) / draws));
    CHECK(std::fabs(spectrum.moment(1) - shift) < 4 * rms / std::sqrt(draws));
    CHECK(std::fabs(spectrum.rms() / rms - 1) < 0.02);
    CHECK(std::fabs(mean_loss(grid).minus / loss - 1) < 0.02);
    CHECK(Shares(grid, 250).share_above(0.99) < 0.8 * top);
  }
}
