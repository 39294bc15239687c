// A partonic cross section σ(ŝ): built in, a user's expression, or a user's table.
#pragma once

#include <array>
#include <concepts>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "beamgrid/metadata.hpp"
#include "formats/tables/sigma_table.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid::xsec {

/// σ as a function of ŝ in GeV². It is asked for many values at once, since each call may go to an
/// interpreter.
class Sigma {
 public:
  Sigma() = default;
  /// From a function that replaces each ŝ by its σ.
  explicit Sigma(std::function<void(std::span<double>)> batch) : batch_(std::move(batch)) {}
  template <std::invocable<double> Function>
  requires(!std::same_as<Function, Sigma>) Sigma(Function function)
      : batch_([function = std::move(function)](std::span<double> values) {
          for (double& value : values) value = function(value);
        }) {}

  explicit operator bool() const { return static_cast<bool>(batch_); }
  double operator()(double s) const {
    batch_({&s, 1});
    return s;
  }
  std::vector<double> at(std::vector<double> s) const {
    batch_(s);
    return s;
  }

 private:
  std::function<void(std::span<double>)> batch_;
};

/// The helicities of the two partons, that from the negative beam first.
enum HelicityPair : unsigned char { LL, LR, RL, RR };
inline constexpr std::array<const char*, 4> pair_names{"ll", "lr", "rl", "rr"};

struct Process {
  std::string name;
  /// Empty where it is not known.
  std::string unit;
  /// For unpolarised beams.
  Sigma sigma{};
  /// For each HelicityPair. An empty one is 0. All are empty where the helicities are not known.
  std::array<Sigma, 4> helicities{};
  /// Values of √ŝ near which a narrow feature may hide.
  std::vector<double> hints{};
  /// Values of √ŝ at which σ is known to have a kink.
  std::vector<double> kinks{};
  /// The √ŝ up to which σ is known to be 0.
  double threshold = 0;
  /// The mass of a built-in process's resonance, or 0.
  double resonance = 0;
  /// The cut on √ŝ if the user gives none.
  double default_min_mass = 0;
  /// The range of √ŝ in which σ is known. Outside, it has the value at the nearest end.
  double known_from = 0;
  double known_to = std::numeric_limits<double>::infinity();
  bool built_in = false;
  /// How the user's input was read, and warnings about whatever was guessed in reading it.
  std::vector<std::string> readings{};
  std::vector<std::string> warnings{};

  bool knows_helicities() const {
    return helicities[LL] || helicities[LR] || helicities[RL] || helicities[RR];
  }
};

/// The weight of each helicity of one beam's parton.
struct HelicityShares {
  double left = 0.5;
  double right = 0.5;
};

/// Σ share-(h-) share+(h+) σ(h-, h+).
Sigma mixture(const Process& process, PerBeam<HelicityShares> shares);

std::vector<std::string> built_in_names();
/// Born cross sections in pb, for beams of this lepton. Throws ArgumentError for an unknown name.
Process built_in_process(const std::string& name, int lepton = pdg::electron);

/// From an expression in `s`, or from the path of a table. A table may hold each pair of
/// helicities.
Process users_process(const std::string& text, const TableOptions& options = {});

/// One for each HelicityPair, or none.
using HelicityParts = std::array<std::optional<Process>, 4>;
/// The process with these cross sections for the pairs of helicities. Each comes from `parts`, or
/// from its entry of `texts`, which is read as by users_process().
Process users_process_by_helicity(const std::array<std::string, 4>& texts,
                                  const TableOptions& options, HelicityParts parts = {});

/// σ at each ŝ. Throws ArgumentError if one is not a finite number.
std::vector<double> checked_sigma(const Process& process, const std::vector<double>& s);
/// Polynomials that follow σ, with its peaks and thresholds, from `low` to `high` in ln(ŝ/s_ref).
Piecewise resolve(const Process& process, double s_ref, double low, double high);

}  // namespace beamgrid::xsec
