// The gradient and the Fisher information of the half deviance, for counts n_ij with means μ_ij:
//
//     g_a = Σ_ij (1 - n_ij/μ_ij) ∂_a μ_ij,      H_ab = Σ_ij ∂_a μ_ij ∂_b μ_ij / μ_ij.
//
// A component adds N w p_i q_j to μ_ij, where p and q are the probabilities of the two beams' bins.
// A parameter changes only one of the two, so ∂_a μ_ij is a sum of terms slopes_ia × other_j. The
// sums over i and j then become products of matrices, and no ∂_a μ_ij is ever stored.
#include "tools/physics/fit/likelihood.hpp"

#include <Eigen/Core>
#include <cmath>

namespace beamgrid::fit {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// One component's term slopes_ia × other_j, for the consecutive parameters a from `start` on. They
/// act on the beam `side`, whose bins i counts.
struct Block {
  Index start;
  Beam side;
  MatrixXd slopes;
  VectorXd other;
};

MatrixXd columns_of(const std::vector<double>& values, std::size_t rows) {
  return Eigen::Map<const MatrixXd>(values.data(), static_cast<Index>(rows),
                                    static_cast<Index>(values.size() / rows));
}

std::vector<Block> blocks_of(const Model& model,
                             const PerBeam<std::vector<BinProbabilities>>& binned, double events) {
  std::vector<Block> blocks;
  for (std::size_t n = 0; n < model.components.size(); ++n) {
    const ModelComponent& component = model.components[n];
    for (const Beam side : both_beams) {
      const Beam far = side == Beam::minus ? Beam::plus : Beam::minus;
      const BinProbabilities& own = of_profile(binned[side], component.profile[side]);
      const auto& partner = of_profile(binned[far], component.profile[far]).probability;
      const VectorXd other =
          events * std::exp(component.log_weight) * columns_of(partner, partner.size());
      const auto add = [&](std::size_t start, const std::vector<double>& slopes) {
        blocks.push_back(
            {static_cast<Index>(start), side, columns_of(slopes, own.probability.size()), other});
      };
      if (side == Beam::minus) add(n, own.probability);
      if (!own.by_profile.empty()) add(model.offset(side, component.profile[side]), own.by_profile);
      if (!own.by_spread.empty()) {
        add(model.offset(side, model.beam[side].profiles.size()), own.by_spread);
      }
    }
  }
  return blocks;
}

}  // namespace

void add_information(const Model& model, const PerBeam<std::vector<BinProbabilities>>& binned,
                     double events, const std::vector<double>& n, const std::vector<double>& mu,
                     Quadratic& sum) {
  // 1/μ and 1 - n/μ. Each is kept twice, so that either beam's bins can be the rows.
  PerBeam<MatrixXd> inverse;
  PerBeam<MatrixXd> excess;
  const std::size_t rows = binned.plus.back().probability.size();
  inverse.plus = columns_of(mu, rows).cwiseInverse();
  excess.plus = 1 - columns_of(n, rows).array() * inverse.plus.array();
  inverse.minus = inverse.plus.transpose();
  excess.minus = excess.plus.transpose();

  const auto size = static_cast<Index>(model.parameters().size());
  sum.gradient.assign(size, 0);
  sum.curvature.assign(size * size, 0);
  Eigen::Map<VectorXd> gradient(sum.gradient.data(), size);
  Eigen::Map<MatrixXd> curvature(sum.curvature.data(), size, size);
  const std::vector<Block> blocks = blocks_of(model, binned, events);
  for (auto a = blocks.begin(); a != blocks.end(); ++a) {
    const VectorXd pull = excess[a->side] * a->other;
    gradient.segment(a->start, a->slopes.cols()) += a->slopes.transpose() * pull;
    for (auto b = a; b != blocks.end(); ++b) {
      MatrixXd right;
      if (a->side == b->side) {
        const VectorXd weight = inverse[a->side] * a->other.cwiseProduct(b->other);
        right = weight.asDiagonal() * b->slopes;
      } else {
        const MatrixXd scaled = a->other.asDiagonal() * b->slopes;
        right = inverse[a->side] * scaled;
        right.array().colwise() *= b->other.array();
      }
      const MatrixXd product = a->slopes.transpose() * right;
      curvature.block(a->start, b->start, product.rows(), product.cols()) += product;
      if (b == a) continue;
      curvature.block(b->start, a->start, product.cols(), product.rows()) += product.transpose();
    }
  }
}

}  // namespace beamgrid::fit
