#include "coverage.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "curve.hpp"

namespace beamgrid::sampling {
namespace {

constexpr double log_two = 0.69314718055994530942;
constexpr int probes_in_cell = 8;
// The luminosity may exceed the table by this factor, which only costs a weight of that size.
constexpr double allowance = 2;
// Below this share of its largest value, a density may be the rounding noise of its table.
constexpr double faint = 1e-7;
// The time to build a table grows with the cube of this.
constexpr std::size_t most_peaks = 24;
constexpr std::size_t most_probe_pairs = 2'000'000;
constexpr std::size_t worst_points = 6;

// Steps in a logarithm that are even where a profile has its structure, and then grow.
double widest_step(double logarithm) {
  return std::max(0.5, 0.3 * (std::fabs(logarithm) - 12));
}

}  // namespace

TablePoint table_point(double log_a_plus, double log_a_minus) {
  const auto [nearer, farther] = std::minmax(log_a_plus, log_a_minus);
  const double log_v = farther + std::log1p(std::exp(nearer - farther));
  return {log_v, std::copysign(log_v - log_two - nearer, log_a_minus - log_a_plus)};
}

// The midpoint rule, in the coordinate of curve.hpp, with several nodes in each cell of any table.
std::vector<Coverage::Probe> Coverage::probe(const GridData& data,
                                             const std::vector<TableRef>& tables, Scale scale) {
  std::vector<Curve> curves;
  std::set<double> edges;
  for (const TableRef ref : tables) {
    curves.emplace_back(data, ref, scale);
    for (const double edge : cell_edges(data.set(ref))) edges.insert(edge);
  }
  std::vector<Probe> probes;
  double q = *edges.begin();
  for (const double end : edges) {
    const double in_cell = (end - q) / probes_in_cell;
    while (q < end) {
      const double step = std::min(in_cell, widest_step(q) / 2);
      const double next = q + 1.5 * step < end && q + step > q ? q + step : end;
      const double middle = (q + next) / 2;
      const Fraction x = from_q(middle);
      const double a = -log_of(x);
      // |dq / d ln a|
      const double slope = middle <= 0 ? a : a / x.omx() * x.x();
      Probe& added = probes.emplace_back(Probe{std::log(a), (next - q) / slope, {}});
      for (const Curve& curve : curves)
        added.density.push_back(std::fabs(curve.per_q(middle)) * slope);
      q = next;
    }
  }
  return probes;
}

// A maximum counts if the density falls by a tenth on both sides of it. The highest ones are kept.
std::vector<double> Coverage::peaks_of(const std::vector<Probe>& fine) {
  std::vector<std::pair<double, double>> found;
  for (std::size_t t = 0; t < fine.front().density.size(); ++t) {
    double largest = 0;
    for (const Probe& at : fine) largest = std::max(largest, at.density[t]);
    const Probe* extreme = fine.data();
    bool rising = false;
    for (const Probe& at : fine) {
      const double value = at.density[t];
      const double last = extreme->density[t];
      const bool turns = rising ? 1.1 * value < last : value > 1.1 * last;
      if (turns && rising && last > faint * largest)
        found.emplace_back(-last / largest, extreme->log_a);
      if (turns) rising = !rising;
      if (turns || (value > last) == rising) extreme = &at;
    }
  }
  std::sort(found.begin(), found.end());
  std::set<double> peaks;
  for (std::size_t k = 0; k < found.size() && peaks.size() < most_peaks; ++k)
    peaks.insert(found[k].second);
  return {peaks.begin(), peaks.end()};
}

// The probes of both beams are paired, so each stands for its neighbours where no density changes
// by half. Both ends of such a run are kept, since a table is most likely to miss those.
std::vector<Coverage::Probe> Coverage::thinned(const std::vector<Probe>& fine) {
  std::vector<double> largest(fine.front().density.size());
  for (const Probe& at : fine) {
    for (std::size_t t = 0; t < largest.size(); ++t)
      largest[t] = std::max(largest[t], at.density[t]);
  }
  const auto differ = [&](const Probe& a, const Probe& b) {
    for (std::size_t t = 0; t < largest.size(); ++t) {
      const auto [low, high] = std::minmax(a.density[t], b.density[t]);
      if (high > 1.5 * low && high > faint * largest[t]) return true;
    }
    return std::fabs(a.log_a - b.log_a) > widest_step(a.log_a);
  };
  std::vector<Probe> kept{fine.front()};
  for (std::size_t k = 1; k < fine.size(); ++k) {
    if (k + 1 == fine.size() || differ(kept.back(), fine[k]) || differ(kept.back(), fine[k + 1])) {
      kept.push_back(fine[k]);
    } else {
      kept.back().width += fine[k].width;
    }
  }
  return kept;
}

Coverage::Coverage(const MappedLuminosity& luminosity) {
  const GridData& data = luminosity.data();
  PerBeam<std::vector<TableRef>> tables;
  for (const int n : components_with(data, luminosity.partons())) {
    Summand& summand = summands_.emplace_back(Summand{data.metadata.components[n].weight, {}});
    for (const Beam beam : both_beams) {
      const TableRef ref = data.table(beam, luminosity.partons()[beam], Kind::full, n);
      const auto same = [&](TableRef t) { return t.set == ref.set && t.table == ref.table; };
      std::vector<TableRef>& known = tables[beam];
      summand.table[beam] = std::find_if(known.begin(), known.end(), same) - known.begin();
      if (summand.table[beam] == known.size()) known.push_back(ref);
    }
  }
  for (const Beam beam : both_beams) {
    const std::vector<Probe> fine = probe(data, tables[beam], luminosity.scale());
    Side& side =
        beams_[beam] = {thinned(fine), std::vector<Moments>(tables[beam].size()), peaks_of(fine)};
    for (const Probe& at : fine) {
      const double a = std::exp(at.log_a);
      for (std::size_t k = 0; k < orders.size(); ++k) {
        const double weight = at.width * std::exp(-orders[k] * a);
        for (std::size_t t = 0; t < at.density.size(); ++t)
          side.moments[t][k] += weight * at.density[t];
      }
    }
  }
  for (const Summand& summand : summands_) {
    for (std::size_t k = 0; k < orders.size(); ++k) {
      exact_[k] += summand.weight * beams_.plus.moments[summand.table.plus][k] *
                   beams_.minus.moments[summand.table.minus][k];
    }
  }
}

Coverage::Verdict Coverage::check(const AdaptedTable& table) const {
  constexpr double e = 2.71828182845904523536;
  // A high moment counts only while it holds a millionth of the luminosity.
  const auto share = [&](double part, std::size_t k) {
    return part / std::max(exact_[k], 1e-6 * exact_[0]);
  };
  Moments lacking{};
  // Minus the share that is missing at a point, and its ln a+ and ln a-.
  std::set<std::array<double, 3>> gaps;
  std::vector<double> by_table(beams_.minus.moments.size());
  // With a great many probes, each meets only every `stride`-th of the other beam's.
  const std::vector<Probe>& others = beams_.minus.probes;
  const std::size_t stride = 1 + beams_.plus.probes.size() * others.size() / most_probe_pairs;
  std::size_t first = 0;
  for (const Probe& plus : beams_.plus.probes) {
    std::fill(by_table.begin(), by_table.end(), 0.0);
    for (const Summand& s : summands_)
      by_table[s.table.minus] += s.weight * plus.density[s.table.plus];
    for (std::size_t j = first++ % stride; j < others.size(); j += stride) {
      const Probe& minus = others[j];
      // The luminosity in ln a+ and ln a-.
      double value = 0;
      for (std::size_t t = 0; t < by_table.size(); ++t) value += by_table[t] * minus.density[t];
      const double area = plus.width * minus.width * static_cast<double>(stride);
      if (!(value * area > 1e-14 * exact_[0])) continue;
      const TablePoint at = table_point(plus.log_a, minus.log_a);
      if (at.log_v > table.masses.edges().back()) continue;
      const Staircase::Point mass = table.masses.point(at.log_v);
      const Staircase& row = table.rapidities[mass.step];
      // A table leaves out a factor e, and d ln v dq = (a/v) d ln a+ d ln a-, with the larger a.
      const double bound = e * mass.height / row.total() * row.point(at.q).height *
                           std::exp(std::max(plus.log_a, minus.log_a) - at.log_v);
      if (value <= allowance * bound) continue;
      double largest = 0;
      for (std::size_t k = 0; k < orders.size(); ++k) {
        const double part =
            (value - allowance * bound) * area * std::exp(-orders[k] * std::exp(at.log_v));
        lacking[k] += part;
        largest = std::max(largest, share(part, k));
      }
      gaps.insert({-largest, plus.log_a, minus.log_a});
      if (gaps.size() > worst_points) gaps.erase(std::prev(gaps.end()));
    }
  }
  Verdict verdict{0, exact_[0] / (e * table.masses.total()), {}};
  for (std::size_t k = 0; k < orders.size() && !gaps.empty(); ++k)
    verdict.missing = std::max(verdict.missing, share(lacking[k], k));
  for (const auto& gap : gaps) {
    verdict.worst.plus.push_back(gap[1]);
    verdict.worst.minus.push_back(gap[2]);
  }
  return verdict;
}

}  // namespace beamgrid::sampling
