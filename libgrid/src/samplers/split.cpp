// G is singular at c = 0, and B may be singular or sharply peaked anywhere. So the draw is by
// rejection, on pieces of the range. A piece draws one variable from the upper bound on its factor,
// and bounds the other factor by a constant. The first trials take tabulated pieces. If all fail,
// the pieces are made for this very x, and one in which a trial is rejected is halved, which
// tightens its bound. The result follows B G exactly, whatever the pieces are.
#include "split.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "curve.hpp"
#include "draw.hpp"
#include "fraction.hpp"

namespace beamgrid::sampling {
namespace {

// One bound on Γ serves a range of this width in ln μ². Over it the exponent β grows by a third at
// most, which is the case of muons at 1 GeV, so the bound stays tight.
constexpr double scale_range = 1.2;
constexpr std::size_t most_pieces = 48;
constexpr int tabulated_trials = 6;
constexpr int most_trials = 100000;
constexpr int weighted_trials = 6;

// Rejection needs an open-ended number of random numbers, and callers want a fixed one. So they are
// hashed from the caller's number and x, with the mixing function of SplitMix64.
class Stream {
 public:
  Stream(double random, double x) : state_(mix(bits(random)) ^ bits(x)) {}

  double operator()() {
    return (static_cast<double>(mix(state_ += 0x9e3779b97f4a7c15) >> 12) + 0.5) * 0x1p-52;
  }

 private:
  static std::uint64_t bits(double value) { return detail::slot_of(value, 0); }
  static std::uint64_t mix(std::uint64_t h) {
    h = (h ^ (h >> 30)) * 0xbf58476d1ce4e5b9;
    h = (h ^ (h >> 27)) * 0x94d049bb133111eb;
    return h ^ (h >> 31);
  }

  std::uint64_t state_;
};

struct Trial {
  double a;
  double c;
  Fraction y;
  Fraction z;
  /// B G over its bound.
  double ratio;
  std::size_t piece = 0;
};

/// B G on the line a + c = `length`.
struct Integrand {
  const ProfileFactor& b;
  const IsrFactor& gamma;
  const Envelope& g_bound;
  double mu2;
  double length;

  /// Draws c from the bound on G, or else a from that on B, where its integral is `below`.
  /// `highest` bounds the other factor.
  Trial trial(bool draws_c, double below, double highest) const {
    const Envelope& bound = draws_c ? g_bound : b.envelope();
    const Envelope::Draw drawn = bound.at(below);
    // Only the variable that is drawn can be so small that it underflows.
    const double own = std::min(std::exp(drawn.log_a), length);
    const double rest = length - own;
    const std::array legs{leg_at(own, drawn.log_a),
                          leg_at(rest, rest < series_reach ? std::log(rest) : 0)};
    const std::array lengths{own, rest};
    const std::size_t of_y = draws_c ? 1 : 0;
    const auto& [y, log_omy] = legs[of_y];
    const auto& [z, log_omz] = legs[1 - of_y];
    const Value isr = gamma.value(z, mu2);
    const double exponent =
        (1 - bound.power()) * drawn.log_a - b.kappa_bar() * log_omy - isr.kappa_bar * log_omz;
    const double ratio =
        y.x() * b.table(y) * z.x() * isr.phi_bar * (std::exp(exponent) / highest) / drawn.height;
    return {lengths[of_y], lengths[1 - of_y], y, z, std::isfinite(ratio) ? ratio : 0};
  }
};

// Rejection with the tabulated pieces. Side 0 is the half with c < a, and side 1 that with a < c.
std::optional<Trial> from_tables(const Integrand& integrand, Stream& stream) {
  constexpr std::size_t pieces = Envelope::Halves::pieces;
  const std::array sides{integrand.g_bound.halves(integrand.length),
                         integrand.b.envelope().halves(integrand.length)};
  if (sides[0] == nullptr || sides[1] == nullptr) return std::nullopt;
  std::array<double, 2 * pieces + 1> sums{};
  for (std::size_t side = 0; side < 2; ++side) {
    for (std::size_t k = 0; k < pieces; ++k) {
      const double mass = sides[side]->below[k + 1] - sides[side]->below[k];
      sums[side * pieces + k + 1] = sums[side * pieces + k] + mass * sides[1 - side]->highest[k];
    }
  }
  // Where the integrals are about to underflow, they have lost their digits.
  if (!(sums.back() > 1e-200 && sums.back() < 1e200)) return std::nullopt;
  for (int count = 0; count < tabulated_trials; ++count) {
    const double mass = stream() * sums.back();
    const std::size_t piece = count_not_above(&sums[1], 2 * pieces - 1, mass);
    const std::size_t side = piece / pieces;
    const double highest = sides[1 - side]->highest[piece % pieces];
    const Trial trial = integrand.trial(
        side == 0, sides[side]->below[piece % pieces] + (mass - sums[piece]) / highest, highest);
    // The last piece of each side reaches past the middle.
    if ((trial.c < trial.a) == (side == 0) && stream() < trial.ratio) return trial;
  }
  return std::nullopt;
}

/// Pieces made for one x. The piece that starts at c = 0 draws c, and every other one draws a.
class Pieces {
 public:
  explicit Pieces(const Integrand& integrand)
      : integrand_(integrand),
        b_bound_(integrand.b.envelope()),
        g_bound_(integrand.g_bound),
        length_(integrand.length) {
    constexpr std::array first_cuts{0.0, 0.125, 0.5, 1.0};
    for (std::size_t k = 0; k <= count_; ++k) edges_[k] = edge(first_cuts[k] * length_);
    for (std::size_t k = 0; k < count_; ++k) bound(k);
  }

  double mass() const {
    double sum = 0;
    for (std::size_t k = 0; k < count_; ++k) sum += pieces_[k].mass;
    return sum;
  }

  std::size_t heaviest() const {
    const auto lighter = [](const Piece& p, const Piece& q) { return p.mass < q.mass; };
    return std::max_element(pieces_.begin(), pieces_.begin() + count_, lighter) - pieces_.begin();
  }

  void halve(std::size_t k) {
    if (count_ == most_pieces) return;
    const double c = k == 0 ? edges_[1].c / 4 : (edges_[k].c + edges_[k + 1].c) / 2;
    for (std::size_t i = count_++; i > k; --i) {
      edges_[i + 1] = edges_[i];
      pieces_[i] = pieces_[i - 1];
    }
    edges_[k + 1] = edge(c);
    bound(k);
    bound(k + 1);
  }

  Trial trial(double random) const {
    double left = random * mass();
    std::size_t k = 0;
    while (k + 1 < count_ && left >= pieces_[k].mass) left -= pieces_[k++].mass;
    const double share = std::min(left / pieces_[k].mass, 1.0);
    const double from = k == 0 ? 0 : edges_[k + 1].b.below;
    const double to = k == 0 ? edges_[1].g.below : edges_[k].b.below;
    Trial trial = integrand_.trial(k == 0, from + share * (to - from), pieces_[k].highest);
    trial.piece = k;
    return trial;
  }

 private:
  struct Edge {
    double c;
    Envelope::Mark b;
    Envelope::Mark g;
  };
  struct Piece {
    // The constant bound on the factor that is not drawn: B in the first piece, and G in the
    // others.
    double highest;
    double mass;
  };

  Edge edge(double c) const { return {c, b_bound_.mark(length_ - c), g_bound_.mark(c)}; }

  void bound(std::size_t k) {
    const Edge& from = edges_[k];
    const Edge& to = edges_[k + 1];
    const double highest = k == 0 ? b_bound_.highest(to.b, from.b) : g_bound_.highest(from.g, to.g);
    pieces_[k] = {highest, highest * (k == 0 ? to.g.below : from.b.below - to.b.below)};
  }

  const Integrand& integrand_;
  const Envelope& b_bound_;
  const Envelope& g_bound_;
  double length_;
  std::size_t count_ = 3;
  std::array<Edge, most_pieces + 1> edges_;
  std::array<Piece, most_pieces> pieces_;
};

std::optional<Trial> reject(Pieces& pieces, Stream& stream) {
  for (int k = 0; k < most_trials && pieces.mass() > 0; ++k) {
    const Trial trial = pieces.trial(stream());
    if (stream() < std::fabs(trial.ratio)) return trial;
    if (k > 0) pieces.halve(trial.piece);
  }
  return std::nullopt;
}

// Where Γ changes sign, y is drawn from |B G|, and the event's weight is ±∫|B G| / ∫B G. Rejection
// does not give ∫|B G|. So a few stratified trials are made, and one is picked in proportion to its
// size. Their mean size is an unbiased estimate of that integral, and is returned, with the sign of
// the pick, in the trial's `ratio`.
std::optional<Trial> resample(const Pieces& pieces, Stream& stream) {
  const double offset = stream();
  double sum = 0;
  std::optional<Trial> picked;
  for (int k = 0; k < weighted_trials; ++k) {
    const Trial trial = pieces.trial((k + offset) / weighted_trials);
    sum += std::fabs(trial.ratio);
    if (stream() * sum < std::fabs(trial.ratio)) picked = trial;
  }
  if (picked) picked->ratio = std::copysign(sum / weighted_trials, picked->ratio) * pieces.mass();
  return picked;
}

}  // namespace

ProfileFactor::ProfileFactor(const GridData& data, TableRef profile)
    : store_(kernels::chosen_kernels()),
      block_(store_.slice(store_.block(data, {{profile, 1}}), data.metadata.mu2_min)),
      kappa_bar_(Curve(data, profile, Scale::from_mu2(data.metadata.mu2_min)).kappa_bar()),
      envelope_(data.set(profile), 1 - kappa_bar(), -std::log(data.metadata.x_min), [&](double a) {
        const Fraction y = from_log(-a);
        const double regular = y.x() * table(y) * std::pow(a / y.omx(), kappa_bar());
        return Envelope::Range{regular, regular};
      }) {}

double ProfileFactor::table(Fraction y) const {
  double value = 0;
  block_.point(block_, y.x(), y.omx(), 0, &value, nullptr);
  return std::max(0.0, value);
}

IsrFactor::IsrFactor(const GridData& data, TableRef isr)
    : store_(kernels::chosen_kernels()), block_(store_.block(data, {{isr, 1}})) {
  const Metadata& grid = data.metadata;
  const double ratio = grid.mu2_max / grid.mu2_min;
  const int ranges = static_cast<int>(std::ceil(std::log(ratio) / scale_range));
  for (int k = 0; k < ranges; ++k) {
    const auto start = [&](double index) { return grid.mu2_min * std::pow(ratio, index / ranges); };
    add_envelope(data.set(isr), start(k), std::min(start(k + 1), grid.mu2_max));
  }
}

// The bound takes the strongest divergence of Γ at both ends and the middle of the range of scales,
// and the largest height at any of the three.
void IsrFactor::add_envelope(const TableSet& set, double mu2_low, double mu2_high) {
  const std::array scales{mu2_low, std::sqrt(mu2_low * mu2_high), mu2_high};
  double power = 1e3;
  for (const double mu2 : scales) {
    power = std::min(power, 1 - value(Fraction::from_x(1), mu2).kappa_bar);
  }
  if (!(power > 0)) {
    throw RangeError("the grid's ISR density has no integral near mu2 = " + to_text(mu2_low));
  }
  if (!envelopes_.empty()) mu2_breaks_.push_back(mu2_low);
  envelopes_.emplace_back(set, power, -std::log(set.x_edges.front()), [&](double c) {
    const Fraction z = from_log(-c);
    const double log_c = std::log(c);
    const double log_omz = std::log(z.omx());
    Envelope::Range range{0, 0};
    for (const double mu2 : scales) {
      const Value gamma = value(z, mu2);
      const double regular =
          z.x() * gamma.phi_bar * std::exp((1 - power) * log_c - gamma.kappa_bar * log_omz);
      range = {std::min(range.low, regular), std::max(range.high, regular)};
    }
    return range;
  });
}

Value IsrFactor::value(Fraction z, double mu2) const {
  Value gamma;
  block_.point(block_, z.x(), z.omx(), mu2, &gamma.phi_bar, &gamma.kappa_bar);
  return gamma;
}

const Envelope& IsrFactor::envelope(double mu2) const {
  return envelopes_[count_not_above(mu2_breaks_.data(), mu2_breaks_.size(), mu2)];
}

std::optional<Split> split(const ProfileFactor& b, const IsrFactor& gamma, const Envelope& g_bound,
                           Fraction x, double mu2, Value density, double random) {
  // The integrals of the bounds go as a power of -ln x, and underflow close to x = 1. There both
  // factors are pure powers, so the ratio of a to c no longer depends on x: it is drawn at a larger
  // -ln x, and scaled down.
  const double wanted = -log_of(x);
  const double powers = std::max(1.0, b.envelope().power() + g_bound.power());
  const double length =
      wanted > 1e-26 && powers < 10 ? wanted : std::max(wanted, std::exp(-600 / powers));
  const Integrand integrand{b, gamma, g_bound, mu2, length};
  Stream stream(random, wanted);
  if (length == wanted) {
    if (const auto quick = from_tables(integrand, stream)) return Split{quick->y, quick->z, 1};
  }

  Pieces pieces(integrand);
  std::optional<Trial> trial;
  double weight = 1;
  if (!g_bound.changes_sign()) {
    trial = reject(pieces, stream);
  } else {
    // The tighter the bound, the less the weight scatters.
    for (int k = 0; k < 1 + static_cast<int>(length); ++k) pieces.halve(pieces.heaviest());
    trial = resample(pieces, stream);
    const Fraction at = from_log(-length);
    weight = trial ? trial->ratio / (at.x() * density.phi(at)) : 0;
    // If all trials miss, 0 is the unbiased weight. Its y must still be one that can occur.
    if (!trial) trial = reject(pieces, stream);
  }
  if (!trial) return std::nullopt;
  const double shrink = wanted / length;
  return Split{from_log(-trial->a * shrink), from_log(-trial->c * shrink), weight};
}

}  // namespace beamgrid::sampling
