#include "tools/physics/fit/paper_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid::fit {
namespace {

/// The tolerance of the sum of the weights. The paper's own fits miss 1 by up to twice this.
constexpr double unitarity_tolerance = 1e-3;
/// In standard deviations. One of the six comparisons exceeds it by chance in 1 of 2500 fits.
constexpr double largest_asymmetry = 4;

/// Where a row's profile stands in the model.
struct Slot {
  const char* name;
  std::size_t component;
  Beam side;
};
constexpr Slot slots[] = {
    {"01", 1, Beam::plus}, {"10", 2, Beam::minus}, {"00+", 3, Beam::plus}, {"00-", 3, Beam::minus}};

const std::vector<double>& theta_of(const Model& model, const Slot& slot) {
  return model.beam[slot.side].profiles[model.components[slot.component].profile[slot.side]];
}

double integral_of(const Model& model, const Slot& slot) {
  return std::exp(model.components[slot.component].log_weight / (slot.component == 3 ? 2 : 1));
}

/// (1-y)^(-2/3) dy = 3 dt.
double f_hat_of(const Model& model, const Slot& slot) {
  const Shape& shape = model.beam[slot.side].shape;
  return integral_of(model, slot) / (3 * moments_of(shape, theta_of(model, slot)).integral);
}

/// A row's integral by the midpoint rule, which shares no nodes with the fit.
double integrate(const Shape& shape, const PaperRow& row) {
  constexpr int steps = 20000;
  double sum = 0;
  double g[2];
  for (int i = 0; i < steps; ++i) {
    shape.values((i + 0.5) / steps, g);
    sum += std::exp(row.p.value * g[0] + row.q.value * g[1]);
  }
  return 3 * row.f_hat.value * sum / steps;
}

Model fit_form(const ChannelData& data, const PerBeam<SpreadModel>& spread, PaperForm form) {
  const Shape shape{SplineVariable::cbrt_omy, std::nullopt, form};
  Model model = data.first_guess({shape, shape}, spread);
  if (model.components.size() < 4) {
    throw ArgumentError(spell::setting("model", "paper") +
                        " needs beamstrahlung on both beams, and the events have none");
  }
  for (const Beam side : both_beams) {
    // The q of y^(-3/2) must start below 0, and is near this in the paper.
    if (form == PaperForm::clic3000) model.beam[side].profiles[0][1] = -0.01;
  }
  model = Likelihood(model, data.coarse.training).maximum();
  return Likelihood(unshared(model), data.coarse.training).maximum();
}

}  // namespace

std::string_view name_of(PaperForm form) {
  constexpr std::string_view names[] = {"circular", "ilc500", "clic3000"};
  return names[static_cast<std::size_t>(form)];
}

std::string_view second_term(PaperForm form) {
  constexpr std::string_view terms[] = {"sqrt(1-y)", "(1-y)^1.5", "y^(-1.5)"};
  return terms[static_cast<std::size_t>(form)];
}

Model fit_paper(const ChannelData& data, const PerBeam<SpreadModel>& spread,
                std::optional<PaperForm> form) {
  if (form) return fit_form(data, spread, *form);
  Model best;
  double least = HUGE_VAL;
  const Histogram& events = data.coarse.all;
  for (const PaperForm candidate : paper_forms) {
    Model model = fit_form(data, spread, candidate);
    const double cost = Likelihood(Likelihood(model, events).maximum(), events).cost();
    // The first form is the paper's usual one. Another must beat it by three standard deviations.
    constexpr double margin = 4.5;
    if (!best.components.empty() && !(cost < least)) continue;
    least = best.components.empty() ? cost - margin : cost;
    best = std::move(model);
  }
  return best;
}

bool PaperTable::unitary() const {
  return std::abs(sum - 1) < unitarity_tolerance;
}

bool PaperTable::symmetric() const {
  return std::all_of(asymmetries.begin(), asymmetries.end(), [](const auto& asymmetry) {
    return std::abs(asymmetry.second) < largest_asymmetry;
  });
}

PaperTable paper_table(const Model& model, const Uncertainty& uncertainty) {
  PaperTable table;
  table.form = model.beam.plus.shape.form;
  // The weights are normalised, so that their errors leave out the Poisson error of the total
  // count.
  const auto share = [&](double value, const Model& m, std::size_t component) {
    return value * std::pow(model.total_weight() / m.total_weight(), component == 3 ? 0.5 : 1);
  };
  table.f_hat_11 = uncertainty.of(
      [&](const Model& m) { return share(std::exp(m.components[0].log_weight), m, 0); });
  std::vector<double> integrals;
  for (const Slot& s : slots) {
    table.rows.push_back(
        {s.name,
         uncertainty.of([&](const Model& m) { return share(f_hat_of(m, s), m, s.component); }),
         uncertainty.of([&](const Model& m) { return theta_of(m, s)[0]; }),
         uncertainty.of([&](const Model& m) { return theta_of(m, s)[1]; }),
         uncertainty.of([&](const Model& m) { return share(integral_of(m, s), m, s.component); })});
    integrals.push_back(integrate(model.beam[s.side].shape, table.rows.back()));
  }
  table.sum = table.f_hat_11.value + integrals[0] + integrals[1] + integrals[2] * integrals[3];

  for (const std::size_t first : {0U, 2U}) {
    const Slot& a = slots[first];
    const Slot& b = slots[first + 1];
    const auto compare = [&](const std::string& symbol, const auto& quantity) {
      const Estimate gap =
          uncertainty.of([&](const Model& m) { return quantity(m, a) - quantity(m, b); });
      table.asymmetries.emplace_back(fmt::format("{0}{1} - {0}{2}", symbol, a.name, b.name),
                                     gap.value / gap.error);
    };
    compare("f_hat_", f_hat_of);
    compare("p_", [](const Model& m, const Slot& s) { return theta_of(m, s)[0]; });
    compare("q_", [](const Model& m, const Slot& s) { return theta_of(m, s)[1]; });
  }
  return table;
}

}  // namespace beamgrid::fit
