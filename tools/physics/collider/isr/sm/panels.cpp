// The convolution is cut at σ = τ/2. With s for the smaller of σ and τ - σ, it is
//
//     ∫ dln s [ K(s) F(τ-s) + s F(s) K(τ-s)/(τ-s) ],    over s < τ/2.
//
// So it is a bilinear form in the values of K and F at their nodes. The second factor of each term
// is smooth in s itself, and a polynomial follows it from s = 0 to τ/2. So all panels below τ/2
// enter only through the integrals of K, and of sF, with the Lagrange polynomials of one set of
// nodes in s. These *far parts* take the place of up to 14 panels, and are found once for all τ.
#include "tools/physics/collider/isr/sm/panels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "libgrid/internal/gauss.hpp"
#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/interval.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::sm {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

constexpr int order = 14;
using Nodal = Eigen::Matrix<double, order, 1>;

constexpr std::array<double, 21> panel_edges = {-38, -30, -24, -20,  -16,   -13,  -10,
                                                -8,  -6,  -4,  -2.5, -1.25, -0.5, 0.25,
                                                1,   1.6, 2.1, 2.45, 2.75,  3.2,  3.6};

/// The nodes of a panel and of a far part, from 0 to 1. The latter include s = 0, so that soft
/// emission cancels exactly against its virtual term.
const Nodal gauss_places =
    Nodal::NullaryExpr([](Index k) { return sampling::gauss_nodes<order>()[k].place; });
const Nodal far_places =
    Nodal::NullaryExpr([](Index k) { return (1 + lobatto_nodes(order - 1)[k]) / 2; });

/// The Lagrange polynomials of `places` at a point. A complex point gives their derivatives too.
template <class Number>
Eigen::Matrix<Number, order, 1> lagrange(const Nodal& places, Number at) {
  Eigen::Matrix<Number, order, 1> values;
  for (Index j = 0; j < order; ++j) {
    values[j] = 1;
    for (Index k = 0; k < order; ++k) {
      if (k != j) values[j] *= (at - places[k]) / (places[j] - places[k]);
    }
  }
  return values;
}

Index panel_of(double u) {
  return static_cast<Index>(cell_of(panel_edges, u));
}

double width_of(Index panel) {
  return panel_edges[panel + 1] - panel_edges[panel];
}

/// The inputs of a stencil: the far part, and then the nodes of the near panels.
MatrixXd stencil_inputs(const MatrixXd& far, const MatrixXd& values, Index first_near, Index size) {
  MatrixXd inputs(size, far.cols());
  inputs << far, values.middleRows(first_near * order, size - order);
  return inputs;
}

}  // namespace

Panels::Panels(double x_min)
    : function_panels_(panel_of(std::log(-std::log(x_min))) + 1),
      tau_((panel_edges.size() - 1) * order),
      weights_(tau_.size()) {
  for (Index node = 0; node < tau_.size(); ++node) {
    const Index panel = node / order;
    const auto [place, weight] = sampling::gauss_nodes<order>()[node % order];
    tau_[node] = std::exp(panel_edges[panel] + place * width_of(panel));
    weights_[node] = weight * width_of(panel);
  }
  for (Index panel = 0; panel < function_panels_; ++panel) {
    stencils_.push_back(stencil(panel));
    MatrixXd& below = from_below_.emplace_back(order, order);
    MatrixXd& own = from_nodes_.emplace_back(order, order);
    for (Index k = 0; k < order; ++k) {
      const Index node = panel * order + k;
      below.col(k) = lagrange(far_places, far_places[k] * std::exp(-width_of(panel)));
      own.col(k) =
          weights_[node] * lagrange(far_places, tau_[node] / std::exp(panel_edges[panel + 1]));
    }
  }
}

std::span<const double> Panels::edges() const {
  return std::span(panel_edges).first(function_panels_ + 1);
}

Index Panels::function_nodes() const {
  return function_panels_ * order;
}

Panels::Stencil Panels::stencil(Index panel) const {
  const Index first_near = panel_of(std::log(tau_[panel * order] / 2));
  const Index size = (panel - first_near + 2) * order;
  const double far_end = std::exp(panel_edges[first_near]);
  // The weights that give a function at τ from the stencil's inputs.
  const auto at = [&](double tau) {
    const Index p = std::clamp(panel_of(std::log(tau)), first_near, panel);
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(size);
    weights.segment<order>((p - first_near + 1) * order) =
        lagrange(gauss_places, (std::log(tau) - panel_edges[p]) / width_of(p));
    return weights;
  };

  Stencil result{first_near, MatrixXd(order * size, size)};
  for (Index i = 0; i < order; ++i) {
    const double tau = tau_[panel * order + i];
    MatrixXd form = MatrixXd::Zero(size, size);
    for (Index r = 0; r < order && first_near > 0; ++r) {
      const double rest = tau - far_end * far_places[r];
      form.row(r) += at(rest).transpose();
      form.col(r) += at(rest) / rest;
    }
    // The pieces in which both factors are single polynomials.
    std::vector<double> cuts = {tau / 2};
    for (Index p = first_near; p <= panel; ++p) {
      const double edge = std::exp(panel_edges[p]);
      if (std::min(edge, tau - edge) >= far_end) cuts.push_back(std::min(edge, tau - edge));
    }
    std::ranges::sort(cuts);
    for (std::size_t piece = 1; piece < cuts.size(); ++piece) {
      const double width = std::log(cuts[piece] / cuts[piece - 1]);
      for (const auto [place, weight] : sampling::gauss_nodes<24>()) {
        const double s = cuts[piece - 1] * std::exp(place * width);
        const MatrixXd product = weight * width * at(s) * at(tau - s).transpose();
        form += product + s / (tau - s) * product.transpose();
      }
    }
    for (Index j = 0; j < size; ++j) result.tensor.row(j * order + i) = form.row(j);
  }
  return result;
}

// For each edge, ∫ dln s L_r(s) of each column, from the lowest edge up to that one.
std::vector<MatrixXd> Panels::far_parts(const MatrixXd& densities) const {
  std::vector<MatrixXd> parts = {MatrixXd::Zero(order, densities.cols())};
  for (Index panel = 0; panel < stencils_.back().first_near; ++panel) {
    parts.emplace_back(MatrixXd(from_below_[panel] * parts.back() +
                                from_nodes_[panel] * densities.middleRows(panel * order, order)));
  }
  return parts;
}

void Panels::convolve(const MatrixXd& kernels, std::span<const Link> links,
                      const MatrixXd& functions, Eigen::Ref<MatrixXd> sums, int threads) const {
  const std::vector<MatrixXd> far_kernels = far_parts(kernels);
  const std::vector<MatrixXd> far_functions =
      far_parts(tau_.head(function_nodes()).matrix().asDiagonal() * functions);
  parallel_for(stencils_.size(), threads, [&](std::size_t index) {
    const auto& [first_near, tensor] = stencils_[index];
    const Index size = tensor.cols();
    // The tensor is contracted with each function first, since many kernels share a source.
    const MatrixXd forms =
        tensor * stencil_inputs(far_functions[first_near], functions, first_near, size);
    const MatrixXd inputs = stencil_inputs(far_kernels[first_near], kernels, first_near, size);
    for (Index n = 0; n < inputs.cols(); ++n) {
      const auto form = forms.col(links[n].source);
      Nodal sum = Nodal::Zero();
      for (Index j = 0; j < size; ++j) sum += inputs(j, n) * form.segment<order>(j * order);
      sums.col(links[n].target).segment<order>(static_cast<Index>(index) * order) += sum;
    }
  });
}

Eigen::RowVectorXd Panels::slopes(const Eigen::Ref<const MatrixXd>& functions, double u) const {
  const Index panel = std::min(panel_of(u), function_panels_ - 1);
  // A polynomial's derivative is its imaginary part after a tiny imaginary step, over that step.
  constexpr double step = 1e-30;
  const std::complex<double> place((u - panel_edges[panel]) / width_of(panel), step);
  const Nodal weights = lagrange(gauss_places, place).imag() / (step * width_of(panel));
  return weights.transpose() * functions.middleRows(panel * order, order);
}

}  // namespace beamgrid::sm
