// Functions of τ = ln(1/x), held at Gauss nodes in panels of u = ln τ, and their convolution
//
//     (K ⊗ F)(τ) = ∫ dlnσ K(σ) F(τ - σ),    over e^-38 < σ < τ.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

namespace beamgrid::sm {

/// A term of a sum of convolutions: the kernel in some column, applied to the function `source`,
/// adds to the function `target`.
struct Link {
  Eigen::Index target;
  Eigen::Index source;
};

class Panels {
 public:
  /// Functions reach as far as `x_min`. Kernels reach further, for the sake of their moments.
  explicit Panels(double x_min);

  /// The edges in u of the functions' panels.
  std::span<const double> edges() const;
  /// The number of a function's nodes. They are the first of a kernel's.
  Eigen::Index function_nodes() const;
  /// τ at each node of a kernel, and the node's weight in an integral over u.
  const Eigen::ArrayXd& tau() const { return tau_; }
  const Eigen::ArrayXd& weights() const { return weights_; }

  /// Adds the convolution of each link to `sums`. A function is a column. Link n has its kernel in
  /// column n of `kernels`. The result does not depend on the number of threads.
  void convolve(const Eigen::MatrixXd& kernels, std::span<const Link> links,
                const Eigen::MatrixXd& functions, Eigen::Ref<Eigen::MatrixXd> sums,
                int threads) const;

  /// dF/du of each function, at any u.
  Eigen::RowVectorXd slopes(const Eigen::Ref<const Eigen::MatrixXd>& functions, double u) const;

 private:
  /// What gives the convolution at the nodes of one panel.
  struct Stencil {
    /// The panels from this one on are near. All below it are far, and count as one.
    Eigen::Index first_near;
    /// [node of the result, and then input of the kernel][input of the function]
    Eigen::MatrixXd tensor;
  };

  Stencil stencil(Eigen::Index panel) const;
  std::vector<Eigen::MatrixXd> far_parts(const Eigen::MatrixXd& densities) const;

  Eigen::Index function_panels_;
  Eigen::ArrayXd tau_;
  Eigen::ArrayXd weights_;
  std::vector<Stencil> stencils_;
  /// For each panel, what takes the far part below it, and its own nodes, to the far part above it.
  std::vector<Eigen::MatrixXd> from_below_;
  std::vector<Eigen::MatrixXd> from_nodes_;
};

}  // namespace beamgrid::sm
