// From the histograms of a CIRCE2 design to events.
#include <algorithm>
#include <cmath>

#include "formats/beams/circe2.hpp"

namespace beamgrid {
namespace {

bool is_lepton(int particle) {
  return std::abs(particle) == pdg::electron || std::abs(particle) == pdg::muon;
}

/// The fractions of the n-th event, in `cell`. Its place there is the fractional part of
/// (1/2 + n/g, 1/2 + n/g²) with g³ = g + 1, a sequence that covers a square more evenly than random
/// points do.
PerBeam<double> fractions(const Circe2Channel& part, std::size_t cell, std::size_t n) {
  constexpr double plastic = 1.324717957244746;
  const auto index = static_cast<double>(n);
  const std::size_t n1 = part.bins.minus.size();
  const double u = part.bins.minus[cell % n1].fraction(std::fmod(0.5 + index / plastic, 1));
  const double v =
      part.bins.plus[cell / n1].fraction(std::fmod(0.5 + index / plastic / plastic, 1));
  if (!part.triangle) return {.plus = v, .minus = u};
  if (n % 2 == 0) return {.plus = u * v, .minus = u};
  return {.plus = u, .minus = u * v};
}

}  // namespace

double Circe2Bin::fraction(double share) const {
  const double t = low + share * (high - low);
  if (code == 1) return eta + std::pow(std::max(a * (t - xi), 0.0), alpha) / b;
  if (code == 2) return eta + a * std::tan(a * (t - xi) / (b * b));
  return t;
}

std::optional<Channel> Circe2Channel::channel() const {
  if (is_lepton(particle.minus) && particle.plus == -particle.minus) return Channel::ee;
  // The sign of a lepton that meets a photon says nothing: the ILC files label γe+ as (22, 11).
  if (is_lepton(particle.minus) && particle.plus == pdg::photon) return Channel::eg;
  if (particle.minus != pdg::photon) return std::nullopt;
  if (is_lepton(particle.plus)) return Channel::ge;
  return particle.plus == pdg::photon ? std::optional(Channel::gg) : std::nullopt;
}

void Circe2Design::exchange_beams() {
  turned = !turned;
  for (Circe2Channel& part : channels) {
    std::swap(part.particle.plus, part.particle.minus);
    std::swap(part.helicity.plus, part.helicity.minus);
    if (part.triangle) continue;
    const std::vector<double> weights = part.weights;
    const std::size_t n1 = part.bins.minus.size();
    const std::size_t n2 = part.bins.plus.size();
    for (std::size_t i = 0; i < weights.size(); ++i)
      part.weights[i % n1 * n2 + i / n1] = weights[i];
    std::swap(part.bins.plus, part.bins.minus);
  }
}

int Circe2Design::lepton() const {
  for (const Circe2Channel& part : channels) {
    if (part.channel() == Channel::ee && part.luminosity > 0) return std::abs(part.particle.minus);
  }
  return 0;
}

PerBeam<double> Circe2Design::polarisation() const {
  PerBeam<double> sum;
  if (luminosity(Channel::ee) == 0) return sum;
  for (const Circe2Channel& part : channels) {
    if (part.channel() != Channel::ee) continue;
    for (const Beam beam : both_beams) sum[beam] += part.helicity[beam] * part.luminosity;
  }
  return {sum.plus / luminosity(Channel::ee), sum.minus / luminosity(Channel::ee)};
}

double Circe2Design::luminosity(Channel channel) const {
  double sum = 0;
  for (const Circe2Channel& part : channels) sum += part.channel() == channel ? part.luminosity : 0;
  return sum;
}

std::vector<double> Circe2Design::edges(Channel channel, Beam beam) const {
  std::vector<double> starts;
  for (const Circe2Channel& part : channels) {
    if (part.channel() != channel || part.triangle) continue;
    for (const Circe2Bin& bin : part.bins[beam]) starts.push_back(bin.fraction(0));
  }
  std::ranges::sort(starts);
  return starts;
}

void Circe2Design::draw(Channel channel, PerBeam<double> energy, std::size_t count,
                        const EventSink& sink) const {
  const double total = luminosity(channel);
  // The format does not mark the δ peak, so fractions within 1e-7 of 1 are taken for it.
  const auto snapped = [](double y) { return std::abs(1 - y) < 1e-7 ? 1 : std::max(0.0, y); };
  std::vector<Event> batch;
  std::size_t drawn = 0;
  double due = 0;
  for (const Circe2Channel& part : channels) {
    if (part.channel() != channel || part.luminosity == 0) continue;
    for (std::size_t cell = 0; cell < part.weights.size(); ++cell) {
      due += static_cast<double>(count) * part.weights[cell] * (part.luminosity / total);
      for (; static_cast<double>(drawn) + 0.5 < due; ++drawn) {
        const auto y = fractions(part, cell, drawn);
        batch.push_back({{energy.plus * snapped(y.plus), energy.minus * snapped(y.minus)}});
        if (batch.size() < events_a_batch) continue;
        sink(batch);
        batch.clear();
      }
    }
  }
  sink(batch);
}

}  // namespace beamgrid
