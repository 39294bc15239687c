// The fit of section 4 of arXiv:2108.10261.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/physics/fit/likelihood.hpp"
#include "tools/physics/fit/selection.hpp"

namespace beamgrid::fit {

inline constexpr std::array paper_forms{PaperForm::circular, PaperForm::ilc500,
                                        PaperForm::clic3000};

std::string_view name_of(PaperForm form);
/// The g of f = exp(p (1-y) + q g), as a card's expression.
std::string_view second_term(PaperForm form);

/// Components 11, 01, 10 and 00, fitted to the training events in this form, or in the best one.
Model fit_paper(const ChannelData& data, const PerBeam<SpreadModel>& spread,
                std::optional<PaperForm> form);

/// A row of the paper's tables: (1-y)^(-2/3) f̂ f(y; p, q).
struct PaperRow {
  /// "01", "10", "00+" or "00-".
  std::string name;
  Estimate f_hat, p, q, integral;
};

struct PaperTable {
  PaperForm form = PaperForm::circular;
  Estimate f_hat_11;
  /// Only the product of the integrals of 00+ and 00- is measured, so they are made equal.
  std::vector<PaperRow> rows;
  /// f̂_11 + I_01 + I_10 + I_00+ I_00-, with each I integrated afresh from f̂, p and q.
  double sum = 0;
  /// The differences between the beams, in standard deviations: "p_01 - p_10", ...
  std::vector<std::pair<std::string, double>> asymmetries;

  bool unitary() const;
  bool symmetric() const;
};

PaperTable paper_table(const Model& model, const Uncertainty& uncertainty);

}  // namespace beamgrid::fit
