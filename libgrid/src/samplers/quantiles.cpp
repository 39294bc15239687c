#include "quantiles.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "beamgrid/error.hpp"
#include "gauss.hpp"

namespace beamgrid::sampling {
namespace {

constexpr int deepest = 30;
// Chebyshev–Lobatto points on [0, 1].
constexpr std::array<double, 6> places{0, 0.0954915, 0.3454915, 0.6545085, 0.9045085, 1};

}  // namespace

Cumulative::Cumulative(std::vector<double> up_to) : up_to_(std::move(up_to)) {
  const std::size_t slots = std::max<std::size_t>(256, 8 * up_to_.size());
  last_slot_ = static_cast<double>(slots - 1);
  slots_per_mass_ = last_slot_ / total();
  guide_.resize(slots + 1);
  for (std::size_t k = 0; k + 1 < up_to_.size(); ++k) ++guide_[slot_of(up_to_[k]) + 1];
  std::partial_sum(guide_.begin(), guide_.end(), guide_.begin());
}

double Quantiles::Piece::operator()(double at) const {
  double sum = coefficient[degree];
  for (int i = degree - 1; i >= 0; --i) sum = sum * (at - share[i]) + coefficient[i];
  return sum;
}

// Integrates the density up to six places in the piece, and interpolates the place as a function of
// that share, by Newton's divided differences.
Quantiles::Piece Quantiles::interpolate(const Density& density, double low, double high) {
  Piece piece{low, high, 0, {}, {low}};
  auto& c = piece.coefficient;
  for (int i = 1; i <= degree; ++i) {
    c[i] = low + places[i] * (high - low);
    piece.mass += gauss<6>(density, c[i - 1], c[i]);
    piece.share[i] = piece.mass;
  }
  for (double& share : piece.share) share /= piece.mass;
  for (int order = 1; order <= degree; ++order) {
    for (int i = degree; i >= order; --i) {
      c[i] = (c[i] - c[i - 1]) / (piece.share[i] - piece.share[i - order]);
    }
  }
  return piece;
}

// The largest error in cumulative probability, tested half way between the nodes. A polynomial that
// leaves the range between two nodes there counts as wholly wrong.
double Quantiles::error_of(const Piece& piece, const Density& density) {
  double error = 0;
  for (int i = 0; i < degree; ++i) {
    const double half = (piece.share[i + 1] - piece.share[i]) / 2;
    const double from = piece.low + places[i] * (piece.high - piece.low);
    const double to = piece.low + places[i + 1] * (piece.high - piece.low);
    const double found = piece(piece.share[i] + half);
    if (!(found > from && found < to)) return piece.mass;
    error = std::max(error, std::fabs(gauss<4>(density, from, found) - half * piece.mass));
  }
  return error;
}

// Halves a piece until its polynomial meets the tolerance. Where it never does, as at a jump of the
// density, the density is taken as flat.
void Quantiles::add(const Density& density, double low, double high, int depth) {
  const Piece piece = interpolate(density, low, high);
  if (!(piece.mass > 1e-20 * integral_)) return;
  const double error = error_of(piece, density);
  if (error > tolerance * integral_ && depth < deepest) {
    add(density, low, (low + high) / 2, depth + 1);
    add(density, (low + high) / 2, high, depth + 1);
  } else if (error < piece.mass) {
    pieces_.push_back(piece);
  } else {
    pieces_.push_back({low, high, piece.mass, {}, {low, high - low}});
  }
}

Quantiles::Quantiles(const Density& density, const std::vector<double>& segments) {
  for (std::size_t k = 1; k < segments.size(); ++k) {
    integral_ += gauss<8>(density, segments[k - 1], segments[k]);
  }
  if (integral_ > 0 && std::isfinite(integral_)) {
    for (std::size_t k = 1; k < segments.size(); ++k) add(density, segments[k - 1], segments[k], 0);
  }
  if (pieces_.empty()) throw FileError("a density whose integral is 0 or infinite can't be drawn");

  std::vector<double> up_to;
  integral_ = 0;
  for (const Piece& piece : pieces_) up_to.push_back(integral_ += piece.mass);
  for (double& probability : up_to) probability /= integral_;
  probability_ = Cumulative(std::move(up_to));
}

double Quantiles::operator()(double probability) const {
  const std::size_t k = probability_.piece(probability);
  const Piece& piece = pieces_[k];
  const double share =
      std::clamp((probability - probability_.below(k)) * integral_ / piece.mass, 0.0, 1.0);
  return std::clamp(piece(share), piece.low, piece.high);
}

}  // namespace beamgrid::sampling
