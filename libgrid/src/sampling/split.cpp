// Draws y at a given x = yz. With a = -ln y and c = -ln z, the density to draw from is
//
//     B(a) G(c),    a + c = -ln x,    B = y b(y),    G = z Γ(z).
//
// G is singular at c = 0, and B may be singular or sharply peaked anywhere. So the draw is by
// adaptive rejection, on pieces of the range of c. The piece at c = 0 draws c from an upper bound
// on G, and bounds B by its highest value there. Every other piece draws a from the bound on B, and
// bounds G by a constant. A piece in which a trial is rejected is halved, which tightens its bound.
// The result follows B G exactly, whatever the pieces are.
#include "split.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace beamgrid::sampling {
namespace {

constexpr std::size_t most_pieces = 48;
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
  static std::uint64_t bits(double value) {
    std::uint64_t result = 0;
    std::memcpy(&result, &value, sizeof value);
    return result;
  }
  static std::uint64_t mix(std::uint64_t h) {
    h = (h ^ (h >> 30)) * 0xbf58476d1ce4e5b9;
    h = (h ^ (h >> 27)) * 0x94d049bb133111eb;
    return h ^ (h >> 31);
  }

  std::uint64_t state_;
};

struct Trial {
  std::size_t piece;
  double a;
  double c;
  /// B G over its bound.
  double ratio;
};

class Pieces {
 public:
  Pieces(const ProfileFactor& b, const IsrFactor& gamma, const Envelope& g_bound, double mu2,
         double length)
      : b_(b),
        gamma_(gamma),
        b_bound_(b.envelope()),
        g_bound_(g_bound),
        mu2_(mu2),
        length_(length) {
    const double log_length = std::log(length);
    const auto b_marks = b_bound_.first_marks(length, log_length, true);
    const auto g_marks = g_bound_.first_marks(length, log_length, false);
    for (std::size_t k = 0; k <= count_; ++k)
      edges_[k] = {first_cuts[k] * length, b_marks[k], g_marks[k]};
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
    const Envelope::Draw drawn = k == 0 ? g_bound_.draw(edges_[0].g, edges_[1].g, share)
                                        : b_bound_.draw(edges_[k + 1].b, edges_[k].b, share);
    const double length = std::min(std::exp(drawn.log_a), length_);
    const double a = k == 0 ? length_ - length : length;
    const double c = k == 0 ? length : length_ - length;
    const Fraction y = from_log(-a);
    const Fraction z = from_log(-c);
    const Value gamma = gamma_.value(z, mu2_);
    // ln(1-y) or ln(1-z). Only the one of a and c that was drawn can be so small that this
    // underflows. Then 1 - e^-a is a, whose logarithm the draw has.
    const auto log_om = [&](Fraction f) {
      return f.omx() < 1e-300 ? drawn.log_a : std::log(f.omx());
    };
    const double exponent = (1 - (k == 0 ? g_bound_ : b_bound_).power()) * drawn.log_a -
                            b_.kappa_bar() * log_om(y) - gamma.kappa_bar * log_om(z);
    const double ratio = y.x() * b_.table(y) * z.x() * gamma.phi_bar *
                         (std::exp(exponent) / pieces_[k].highest) / drawn.height;
    return {k, a, c, std::isfinite(ratio) ? ratio : 0};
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

  const ProfileFactor& b_;
  const IsrFactor& gamma_;
  const Envelope& b_bound_;
  const Envelope& g_bound_;
  double mu2_;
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

std::optional<Split> split(const ProfileFactor& b, const IsrFactor& gamma, Fraction x, double mu2,
                           Value density, double random) {
  const Envelope& g_bound = gamma.envelope(mu2);
  // The integrals of the bounds go as a power of -ln x, and underflow close to x = 1. There both
  // factors are pure powers, so the ratio of a to c no longer depends on x: it is drawn at a larger
  // -ln x, and scaled down.
  const double wanted = -log_of(x);
  const double powers = std::max(1.0, b.envelope().power() + g_bound.power());
  const double length =
      wanted > 1e-26 && powers < 10 ? wanted : std::max(wanted, std::exp(-600 / powers));
  Pieces pieces(b, gamma, g_bound, mu2, length);
  Stream stream(random, wanted);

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
