#include "tools/jobs/plot/grid_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

#include "formats/card/isr_parameters.hpp"
#include "formats/text/particles.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/plot/grid_curves.hpp"
#include "tools/jobs/plot/spectrum_panel.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::plot {
namespace {

using luminosity::Losses;
using Curve = std::vector<double>;

constexpr std::size_t most_curves = 8;
constexpr std::size_t most_component_panels = 4;
/// Smaller x would lie on the frame, and the rise of an NLL density there would flatten the rest.
constexpr double largest_omx = 0.9;

/// One grid, as it is drawn.
struct Drawn : GridCurves {
  const Metadata& metadata;
  std::string label;
  /// densities(), where they are drawn.
  std::vector<Curve> components;
};

/// Values of 1-x, evenly spaced in their logarithm up to 0.1. Above that they are linear, since
/// beam spectra have features there.
Curve omx_points(double omx_min) {
  Curve omx;
  for (int k = 0; k <= 160; ++k) omx.push_back(omx_min * std::pow(0.1 / omx_min, k / 160.0));
  for (int k = 1; k <= 50; ++k) omx.push_back(std::lerp(0.1, largest_omx, k / 50.0));
  return omx;
}

double scale_for(const Metadata& metadata, const GridFigureOptions& options) {
  const double low = std::sqrt(metadata.mu2_min);
  const double high = std::sqrt(metadata.mu2_max);
  const double sqrt_s = nominal_sqrt_s(metadata).value_or(0);
  if (!options.mu) return std::clamp(sqrt_s > 0 ? sqrt_s : 100, low, high);
  if (*options.mu >= low && *options.mu <= high) return *options.mu;
  throw RangeError(
      fmt::format("mu = {} GeV is outside the grid {}, which runs from {:g} to {:g} GeV",
                  *options.mu, metadata.name, low, high));
}

int parton_for(const Metadata& metadata, const GridFigureOptions& options) {
  const int lepton = beam_lepton(options.beam, metadata.lepton);
  const int parton = options.code                 ? *options.code
                     : options.parton == "photon" ? pdg::photon
                     : options.parton == "lepton" ? lepton
                                                  : particle_of(lepton).antiparticle;
  const std::vector<int>& held = metadata.partons[options.beam];
  if (std::ranges::any_of(held, [&](int one) { return one == parton || pdg_code(one) == parton; }))
    return parton;
  throw ArgumentError(fmt::format("the grid {} holds no {} in beam {}", metadata.name,
                                  options.parton, beam_sign(options.beam)));
}

Drawn prepare(const std::vector<Grid>& grids, std::size_t index, const GridFigureOptions& options,
              const Curve& omx) {
  const Metadata& metadata = grids[index].metadata();
  std::string label = options.labels.empty() ? metadata.name : options.labels[index];
  const auto namesake = [&](const Grid& other) { return other.metadata().name == metadata.name; };
  if (options.labels.empty() && std::count_if(grids.begin(), grids.end(), namesake) > 1) {
    label += fmt::format(" ({})", index + 1);
  }
  // A grid without a beam energy takes the scale of the first grid that has one.
  const auto with_energy = std::find_if(grids.begin(), grids.end(), [](const Grid& other) {
    return other.metadata().energy.plus > 0;
  });
  Metadata scales = metadata;
  if (metadata.energy.plus == 0 && with_energy != grids.end()) {
    scales.energy = scales.nominal_energy = with_energy->metadata().nominal_energy;
    scales.crossing_angle = with_energy->metadata().crossing_angle;
  }
  return {{grids[index], options.beam, parton_for(metadata, options), scale_for(scales, options),
           scale_is_mass(metadata) && !options.mu, omx},
          metadata,
          verbatim(label),
          {}};
}

template <class Operation>
Curve combined(Curve a, const Curve& b, Operation operation) {
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), operation);
  return a;
}

Curve sum_of(const std::vector<Curve>& curves) {
  Curve sum(curves.front().size());
  for (const Curve& curve : curves) sum = combined(sum, curve, std::plus());
  return sum;
}

/// The `count` components of the largest weight that hold the parton, in the card's order.
std::vector<std::size_t> heaviest(const Drawn& grid, std::size_t count) {
  std::vector<std::size_t> order(grid.components.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t n) {
    return std::none_of(grid.components[n].begin(), grid.components[n].end(),
                        [](double value) { return std::abs(value) > 0; });
  });
  std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    return grid.metadata.components[a].weight > grid.metadata.components[b].weight;
  });
  order.resize(std::min(order.size(), count));
  std::sort(order.begin(), order.end());
  return order;
}

/// Logarithmic over at most six decades, unless a curve is negative by more than rounding.
void choose_y_axis(Panel& panel) {
  double largest = 0;
  double smallest = HUGE_VAL;
  for (const Series& series : panel.series) {
    for (const double y : series.y) {
      largest = std::max(largest, y);
      smallest = std::min(smallest, y);
    }
  }
  panel.y.log = largest > 0 && smallest > -1e-6 * largest;
  if (panel.y.log && smallest < 1e-6 * largest) panel.y.min = 1e-6 * largest;
}

/// Ratios that span more than a factor of 20 go on a logarithmic axis. Ratios that stay very close
/// to 1 are drawn as their difference from 1.
void choose_ratio_axis(RatioPanel& ratio) {
  double low = 1;
  double high = 1;
  for (const Series& series : ratio.series) {
    for (const double y : series.y) {
      low = std::isfinite(y) ? std::min(low, y) : low;
      high = std::isfinite(y) ? std::max(high, y) : high;
    }
  }
  ratio.y.log = low >= 0 && high > 20 * low;
  if (ratio.y.log && low < 1e-3) ratio.y.min = 1e-3;
  if (ratio.y.log && high > 1e3) ratio.y.max = 1e3;
  if (high - low > 1e-3) return;
  if (high - low < 1e-12) {
    ratio.y.min = 0.9;
    ratio.y.max = 1.1;
    return;
  }
  ratio.y.label += " − 1";
  ratio.y_guides = {0};
  for (Series& series : ratio.series) {
    for (double& y : series.y) y -= 1;
  }
}

bool is_photon_collider(const Grid& grid) {
  return std::ranges::none_of(grid.metadata().components, of_two_leptons);
}

class Painter {
 public:
  Painter(const std::vector<Grid>& grids, const GridFigureOptions& options)
      : options_(options),
        omx_(omx_points(options.omx_min.value_or(options.parton == "lepton" ? 1e-6 : 1e-3))) {
    for (std::size_t k = 0; k < grids.size(); ++k)
      grids_.push_back(prepare(grids, k, options, omx_));
    const auto same_mu = [&](const Drawn& grid) {
      return grid.mu == grids_.front().mu && grid.mu_is_mass == grids_.front().mu_is_mass;
    };
    one_scale_ = std::all_of(grids_.begin(), grids_.end(), same_mu);
    for (Drawn& grid : grids_) {
      if (!one_scale_ && uses_scale()) grid.label += ", " + scale_of(grid);
      if (!shows("densities") && !shows("luminosity")) continue;
      if (!grid.metadata.has_isr) {
        throw ArgumentError(fmt::format(
            "the grid {} has no ISR, so that its density holds a delta function: give {}",
            grid.metadata.name, spell::setting("show", "spectrum")));
      }
      grid.components = grid.densities();
    }
  }

  Figure figure() const {
    Figure figure{.title = options_.title.empty() ? title() : verbatim(options_.title)};
    if (shows("densities")) {
      figure.panels = grids_.size() == 1 ? std::vector{components_of_one()} : components_of_many();
    }
    if (shows("luminosity")) figure.panels.push_back(luminosity());
    if (shows("spectrum")) figure.panels.push_back(spectrum());
    if (options_.show == "all" && options_.pairs.empty() && grids_.size() == 1 &&
        !std::ranges::all_of(grids_[0].metadata.components, of_two_leptons))
      figure.panels.push_back(channels_panel(grids_[0].grid, options_.threads));
    for (Panel& panel : figure.panels) {
      choose_y_axis(panel);
      choose_ratio_axis(panel.ratio);
    }
    figure.columns = figure.panels.size() == 4 ? 2 : 3;
    if (figure.panels.size() > 2) {
      figure.frame_width = 400;
      figure.frame_height = 230;
    }
    return figure;
  }

 private:
  bool any_isr() const {
    return std::any_of(grids_.begin(), grids_.end(), [](auto& g) { return g.metadata.has_isr; });
  }
  bool uses_scale() const { return !options_.no_isr && any_isr(); }

  std::string scale_of(const Drawn& grid) const {
    if (!grid.mu_is_mass) return fmt::format("μ = {:g} GeV", grid.mu);
    return shows("densities") ? fmt::format("μ = √ŝ (densities at {:g} GeV)", grid.mu) : "μ = √ŝ";
  }

  std::vector<PerBeam<int>> pairs_of(const Drawn& grid) const {
    std::vector<PerBeam<int>> pairs =
        options_.pairs.empty() ? std::vector{grid.partons()} : options_.pairs;
    for (PerBeam<int>& pair : pairs) pair = held_partons(detail::Access::data(grid.grid), pair);
    return pairs;
  }

  bool shows(const std::string& panel) const {
    if (!options_.pairs.empty()) return panel == "spectrum";
    if (options_.show == "both") return panel != "spectrum";
    if (options_.show != "all") return panel == options_.show;
    const auto has_isr = [](const Drawn& grid) { return grid.metadata.has_isr; };
    if (options_.no_isr || !std::all_of(grids_.begin(), grids_.end(), has_isr)) {
      return panel == "spectrum";
    }
    return panel != "spectrum" || options_.parton == "lepton";
  }

  std::string title() const {
    const Drawn& first = grids_.front();
    if (!one_scale_) return "";
    std::string mu = uses_scale() ? scale_of(first) : "";
    if (grids_.size() > 1) return mu;
    const std::string& description = first.metadata.description;
    const bool described =
        options_.labels.empty() && !description.empty() && description.size() < 80;
    return (described ? verbatim(description) : first.label) + (mu.empty() ? "" : ", " + mu);
  }

  /// The particle's symbol if it is the same in all grids, and otherwise that of a generic lepton.
  std::string name_of(const std::function<int(const Drawn&)>& code) const {
    const int first = code(grids_.front());
    const auto same = [&](const Drawn& grid) { return code(grid) == first; };
    if (std::all_of(grids_.begin(), grids_.end(), same)) return symbol_of(first);
    return first > 0 ? "ℓ^{−}" : "ℓ^{+}";
  }
  std::string parton_name() const {
    return name_of([](const Drawn& grid) { return grid.parton; });
  }
  std::string lepton_name(Beam beam) const {
    return name_of([&](const Drawn& grid) { return beam_lepton(beam, grid.metadata.lepton); });
  }

  Panel density_panel(const std::string& suffix) const {
    return {.title = fmt::format("{} in the {} beam{}", parton_name(), lepton_name(options_.beam),
                                 suffix),
            .x = {"1 − x", true, omx_.front(), 1.0},
            .y = {"(1 − x) √w_{n} φ_{n}(x)"}};
  }

  /// Adds a curve, and its ratio to `reference` unless that is empty.
  void add(Panel& panel, Series series, const Curve& reference) const {
    series.x = omx_;
    panel.series.push_back(series);
    if (reference.empty()) return;
    series.y = combined(series.y, reference, std::divides());
    panel.ratio.series.push_back(series);
  }

  Panel components_of_one() const {
    const Drawn& grid = grids_.front();
    const Curve sum = grid.components.size() > 1 ? sum_of(grid.components) : Curve();
    Panel panel = density_panel("");
    panel.ratio.y.label = "share";
    if (!sum.empty()) add(panel, {.label = "sum", .y = sum, .colour = black}, {});
    std::vector<Curve> others = grid.components;
    int pen = 0;
    const std::size_t held = heaviest(grid, others.size()).size();
    const std::size_t named = held <= most_curves ? held : most_curves - 1;
    for (const std::size_t n : heaviest(grid, named)) {
      const std::string label =
          fmt::format("n = {}, w = {:.3g}", n, grid.metadata.components[n].weight);
      add(panel, {.label = label, .y = grid.components[n], .colour = pen, .dash = pen}, sum);
      others[n].assign(omx_.size(), 0);
      ++pen;
    }
    if (held > named) {
      const std::string label = fmt::format("{} others", held - named);
      add(panel, {.label = label, .y = sum_of(others), .colour = pen, .dash = pen}, sum);
    }
    return panel;
  }

  /// Adds the `curve` of each grid, which may be empty, and the ratios to the first that has one.
  void add_all(Panel& panel, const std::function<Curve(const Drawn&)>& curve) const {
    Curve first;
    for (int k = 0; k < std::ssize(grids_); ++k) {
      const Curve y = curve(grids_[k]);
      add(panel, {.label = grids_[k].label, .y = y, .colour = k, .dash = k}, y.empty() ? y : first);
      if (!first.empty()) continue;
      first = y;
      constexpr std::array endings{"st", "nd", "rd", "th"};
      panel.ratio.y.label = fmt::format("ratio to {}{}", k + 1, endings[std::min(k, 3)]);
    }
  }

  std::vector<Panel> components_of_many() const {
    std::vector<Panel> panels;
    const bool one_each = std::all_of(grids_.begin(), grids_.end(), [](const Drawn& grid) {
      return grid.components.size() == 1;
    });
    const auto richest = std::find_if(grids_.begin(), grids_.end(),
                                      [](const Drawn& grid) { return grid.components.size() > 1; });
    for (const std::size_t n :
         one_each ? std::vector<std::size_t>() : heaviest(*richest, most_component_panels)) {
      add_all(panels.emplace_back(density_panel(fmt::format(": component {}", n))),
              [&](const Drawn& grid) {
                return n < grid.components.size() ? grid.components[n] : Curve();
              });
    }
    Panel& total = panels.emplace_back(density_panel(one_each ? "" : ": sum"));
    total.y.label = "(1 − x) Σ_{n} √w_{n} φ_{n}(x)";
    add_all(total, [](const Drawn& grid) { return sum_of(grid.components); });
    return panels;
  }

  std::string pair_name() const {
    const std::vector<PerBeam<int>> pairs = pairs_of(grids_.front());
    if (!options_.pairs.empty())
      return symbol_of(pairs[0].plus) + symbol_of(pairs[0].minus) +
             (pairs.size() > 1 ? " + …" : "");
    PerBeam<std::string> names{lepton_name(Beam::plus), lepton_name(Beam::minus)};
    names[options_.beam] = parton_name();
    return names.plus + names.minus;
  }

  /// One grid's leptons are drawn both with and without ISR.
  Panel spectrum() const {
    std::vector<SpectrumCurve> curves;
    for (const Drawn& grid : grids_) {
      curves.push_back({&grid.grid, grid.label, pairs_of(grid), std::nullopt, grid.mu_is_mass});
      if (!options_.no_isr && grid.metadata.has_isr) curves.back().mu = grid.mu;
    }
    const bool twice =
        grids_.size() == 1 && uses_scale() && options_.parton == "lepton" && options_.pairs.empty();
    if (twice) {
      curves.front().label = "with ISR";
      curves.push_back({curves.front().grid, "without ISR", curves.front().pairs, std::nullopt});
    }
    Panel panel = spectrum_panel(curves, options_.z_min, options_.threads);
    for (const Drawn& grid : grids_) {
      const double lowest = options_.z_min.value_or(0) * machine_sqrt_s(grid.metadata);
      if (uses_scale()) warn_of_states(grid.metadata, pairs_of(grid), std::min(lowest, grid.mu));
    }
    panel.title = fmt::format("{} collision energy{}", pair_name(),
                              twice          ? ""
                              : uses_scale() ? ", with ISR"
                                             : ", without ISR");
    return panel;
  }

  Panel luminosity() const {
    const bool spread =
        std::ranges::any_of(grids_, [](const Drawn& grid) { return has_spread(grid.metadata); });
    Panel panel{.title = fmt::format("{} luminosity{}", pair_name(),
                                     spread ? ", without energy spread" : " spectrum"),
                .x = {"1 − τ,  τ = x_{+}x_{−} = ŝ/s", true, omx_.front(), 1.0},
                .y = {"(1 − τ) dL/dτ"}};
    if (grids_.size() > 1) {
      add_all(panel, [](const Drawn& grid) { return grid.luminosity(Losses::all); });
      return panel;
    }
    const Curve full = grids_.front().luminosity(Losses::all);
    const Curve isr = grids_.front().luminosity(Losses::isr_alone);
    add(panel, {.label = grids_.front().label, .y = full, .colour = 0}, isr);
    if (!isr.empty()) add(panel, {.label = "ISR alone", .y = isr, .colour = black, .dash = 1}, {});
    panel.ratio.y.label = "ratio to ISR";
    return panel;
  }

  const GridFigureOptions& options_;
  Curve omx_;
  std::vector<Drawn> grids_;
  bool one_scale_ = true;
};

Figure channels_figure(const std::vector<Grid>& grids, const GridFigureOptions& options) {
  Figure figure{.title = verbatim(options.title), .columns = 2};
  for (std::size_t k = 0; k < grids.size(); ++k) {
    const bool states = has_states(grids[k].metadata()) && !options.no_isr;
    Panel& panel = figure.panels.emplace_back(
        states ? states_panel(grids[k], options.mu, options.z_min, options.threads)
               : channels_panel(grids[k], options.threads));
    const std::string scale = options.mu ? fmt::format("{:g} GeV", *options.mu) : "√ŝ";
    panel.title = verbatim(options.labels.empty() ? grids[k].metadata().name : options.labels[k]) +
                  (states ? ", μ = " + scale : ", without ISR");
    if (!states) choose_y_axis(panel);
  }
  return figure;
}

Figure gallery(const std::vector<Grid>& grids, const GridFigureOptions& options) {
  if (options.show != "all" && options.show != "spectrum") {
    throw ArgumentError(fmt::format("{} takes 1 to {} grids, not {}",
                                    spell::setting("show", options.show), most_overlaid,
                                    grids.size()));
  }
  Figure figure{
      .title = verbatim(options.title), .columns = 4, .frame_width = 280, .frame_height = 150};
  GridFigureOptions one = options;
  one.show = "spectrum";
  for (std::size_t k = 0; k < grids.size(); ++k) {
    one.labels = {options.labels.empty() ? grids[k].metadata().name : options.labels[k]};
    const std::vector<Grid> alone{grids[k]};
    Panel& panel = figure.panels.emplace_back(Painter(alone, one).figure().panels.front());
    panel.title = verbatim(one.labels.front());
    if (panel.series.size() == 1) panel.series.front().label.clear();
  }
  return figure;
}

}  // namespace

Figure grid_figure(const std::vector<Grid>& grids, const GridFigureOptions& options) {
  if (grids.empty() || grids.size() > most_grids) {
    throw ArgumentError(
        fmt::format("a plot takes 1 to {} grids, not {}", most_grids, grids.size()));
  }
  if (!options.labels.empty() && options.labels.size() != grids.size()) {
    throw ArgumentError(fmt::format("there are {} labels for {} grids: give one for each, or none",
                                    options.labels.size(), grids.size()));
  }
  if (!options.pairs.empty() && options.show != "all" && options.show != "spectrum") {
    throw ArgumentError(fmt::format("{} belongs to {}", spell::parameter("partons"),
                                    spell::setting("show", "spectrum")));
  }
  // A photon collider has no spectrum of two leptons.
  const bool usual = options.pairs.empty() && options.parton == "lepton" &&
                     (options.show == "all" || options.show == "spectrum");
  if (options.show == "channels" || (usual && std::ranges::any_of(grids, is_photon_collider)))
    return channels_figure(grids, options);
  if (options.no_isr && options.show != "all" && options.show != "spectrum") {
    throw ArgumentError(fmt::format("{} belongs to {}: the other panels always hold ISR",
                                    spell::setting("no_isr"), spell::setting("show", "spectrum")));
  }
  return grids.size() > most_overlaid ? gallery(grids, options) : Painter(grids, options).figure();
}

}  // namespace beamgrid::plot
