// What the samplers should give, by quadrature. It shares no code with them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "beamgrid/sampling.hpp"
#include "tools/physics/collider/collider.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid::test {

/// A shipped grid; or "frozen" and "fixed", the files of format version 1; or "msbar", a coarse NLL
/// grid whose electron turns negative; or "muon".
const Grid& grid_named(const std::string& name);

/// A node of a rule in a = -ln x. Its weight includes dx/da.
struct Node {
  double a;
  Fraction x;
  double weight;
};

/// Gauss's rule in ln a on panels that widen towards a = 0. They also end at each of `breaks`.
std::vector<Node> rule(double low, double high, std::vector<double> breaks = {});

/// ∫ x^k φ dx of each component, over a from 0 to `reach`.
std::vector<double> moments(const Grid& grid, Beam beam, int parton, Scale scale, double k,
                            double reach);

/// Σ_n ∫dx+ dx- φ_n+ φ_n- σ(τ) over τ = x+x- ≥ τ0. `breaks` are values of -ln τ.
double fold(const Grid& grid, Scale scale, const std::function<double(double)>& sigma, double tau0,
            const std::vector<double>& breaks = {});

/// The profiles and the ISR of a grid's card, computed without the grid.
class Direct {
 public:
  explicit Direct(const Grid& grid);

  double weight(int component) const { return collider_.weight(component); }
  /// ∫ y^k b(y) dy in each bin.
  std::vector<double> profile(int component, Beam beam, double k) const;
  /// ∫ z^k Γ(z) dz in each bin.
  std::vector<double> isr(int component, Beam beam, int parton, Scale scale, double k) const;

  /// ∫dy b(y) Γ(x/y)/y in each bin of y where y > z, and then in each bin of z where z > y.
  std::vector<double> at_x(int component, Beam beam, int parton, Scale scale, Fraction x) const;

  static constexpr std::size_t bins = 14;
  /// Bin 0 is a delta at 1, and the others are ranges of -ln x.
  static std::size_t bin_of(Fraction x);

 private:
  using Density = std::function<double(Fraction)>;
  Density profile_density(int component, Beam beam) const;
  Density isr_density(Beam beam, int parton, Scale scale) const;

  Metadata metadata_;
  Collider collider_;
};

/// The mean of `count` numbers, of which those that are never added are 0.
class Mean {
 public:
  void add(double value) {
    sum_ += value;
    squares_ += value * value;
  }
  double value(double count) const { return sum_ / count; }
  double variance(double count) const { return squares_ / count - value(count) * value(count); }
  double error(double count) const;
  double pull(double count, double expected) const;
  /// How many equal numbers would give the same relative error.
  double effective() const { return squares_ > 0 ? sum_ * sum_ / squares_ : 0; }
  void merge(const Mean& other) {
    sum_ += other.sum_;
    squares_ += other.squares_;
  }

 private:
  double sum_ = 0;
  double squares_ = 0;
};

/// Checks a weighted histogram by χ², with its thin bins pooled.
void check_histogram(const std::vector<Mean>& found, const std::vector<double>& expected,
                     double count);

}  // namespace beamgrid::test
