// The content of a grid file, as plain data. formats/grid-format.md specifies each part.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "beamgrid/grid.hpp"
#include "spread.hpp"

namespace beamgrid {

/// The newest major version of the format. A grid is written in the oldest one that can hold it.
inline constexpr int format_major = 4;
inline constexpr std::array<Beam, 2> both_beams{Beam::plus, Beam::minus};

/// In a grid whose nodes the builder chooses, φ̄ is constant below this 1-x.
inline constexpr double smallest_omx = 1e-300;

/// The monomial u^i v^j.
struct Term {
  int i = 0;
  int j = 0;
};

/// Tables that share their cells. In a cell, a table is the polynomial Σ c u^i v^j, where u and v
/// run from -1 to 1 across the cell.
///
/// With t the smaller of x and 1-x, u is linear in ln t (or in t), and v in ln μ². The cells in t
/// are numbered through `x_edges` (x ≤ 1-x) and then through `omx_edges`. Both lists rise to 1/2.
/// Below the first edge, a table keeps the value that it has there.
struct TableSet {
  bool logarithmic = true;
  std::vector<double> x_edges;
  std::vector<double> omx_edges;
  std::vector<double> mu2_edges;
  std::vector<Term> terms;
  std::size_t tables = 0;
  /// [table][cell in t][cell in μ²][term]
  std::vector<double> coefficients;
  /// κ̄ is a polynomial in v with this many coefficients: [table][cell in μ²][power].
  std::size_t kappa_terms = 0;
  std::vector<double> kappa_bar;

  std::size_t x_cells() const { return x_edges.size() - 1; }
  std::size_t cells() const { return x_edges.size() + omx_edges.size() - 2; }
  std::size_t mu2_cells() const { return mu2_edges.size() - 1; }
  const double* polynomial(std::size_t table, std::size_t cell, std::size_t mu2_cell) const {
    return &coefficients[((table * cells() + cell) * mu2_cells() + mu2_cell) * terms.size()];
  }
  const double* kappa_polynomial(std::size_t table, std::size_t mu2_cell) const {
    return &kappa_bar[(table * mu2_cells() + mu2_cell) * kappa_terms];
  }
};

/// Names one table, or none.
struct TableRef {
  int set = -1;
  int table = -1;

  explicit operator bool() const { return set >= 0; }
};

/// What the tables of a density hold.
enum class Kind {
  /// φ of each component.
  full,
  /// Δφ: the density with the beam lepton's helicity minus that with the opposite one.
  full_helicity,
  /// The bare Γ of the parton in the beam's lepton.
  isr,
  /// ΔΓ.
  isr_helicity,
  /// The bare Γ of the parton in a beam photon, without the δ(1-z) of the photon itself.
  isr_in_photon,
  /// The coefficient of that δ function, as a table that does not depend on x.
  photon_kept,
};

struct KindInfo {
  Kind kind;
  /// The group and the dataset of a file that hold its table references.
  const char* group;
  const char* dataset;
  /// Whether it has a table for each component, or else one in all.
  bool by_component;
  bool helicity;
  /// For messages.
  const char* words;
  /// The first major version of the format that has it.
  int since = 1;
};

/// In the order of Kind.
inline constexpr std::array<KindInfo, 6> density_kinds{{
    {Kind::full, "densities", "table", true, false, "density"},
    {Kind::full_helicity, "helicity", "table", true, true, "helicity density"},
    {Kind::isr, "densities", "isr", false, false, "bare ISR"},
    {Kind::isr_helicity, "helicity", "isr", false, true, "bare ISR"},
    {Kind::isr_in_photon, "densities", "isr_in_photon", false, false, "bare photon", 3},
    {Kind::photon_kept, "densities", "photon_kept", false, false, "share of photons kept", 3},
}};

constexpr const KindInfo& kind_info(Kind kind) {
  return density_kinds[static_cast<std::size_t>(kind)];
}

constexpr Kind full_kind(bool helicity) {
  return helicity ? Kind::full_helicity : Kind::full;
}

constexpr Kind isr_kind(bool helicity) {
  return helicity ? Kind::isr_helicity : Kind::isr;
}

/// The tables of one kind, for one parton in one beam.
struct Density {
  Beam beam = Beam::plus;
  int parton = 0;
  Kind kind = Kind::full;
  /// φ̄ of component n is √w_n times its table. A component without this parton has no table. In a
  /// grid without ISR a delta profile has none either, though its lepton's density is δ(1-x).
  std::vector<TableRef> tables;
};

struct GridData {
  Metadata metadata;
  std::vector<TableSet> sets;
  /// No two have the same beam, parton and kind. Each parton that is held has the kind `full`.
  /// Where states are held, so is their plain code, whose tables are the sum of theirs.
  std::vector<Density> densities;
  /// For each component, the profiles b(y) = table(y) / (1-y)^κ̄, with κ̄ = -κ and unit integral.
  /// They do not depend on μ², and reach down to y = 1e-30. A delta profile has none.
  std::vector<PerBeam<TableRef>> profiles;

  /// Null if it is not held.
  const Density* density(Beam beam, int parton, Kind kind = Kind::full) const {
    for (const Density& held : densities) {
      if (held.beam == beam && held.parton == parton && held.kind == kind) return &held;
    }
    return nullptr;
  }
  /// None if it is not held.
  TableRef table(Beam beam, int parton, Kind kind, std::size_t component = 0) const {
    const Density* held = density(beam, parton, kind);
    return held == nullptr ? TableRef() : held->tables[component];
  }
  std::vector<std::reference_wrapper<const Density>> of_kind(Kind kind) const {
    std::vector<std::reference_wrapper<const Density>> found;
    for (const Density& held : densities) {
      if (held.kind == kind) found.emplace_back(held);
    }
    return found;
  }
  const TableSet& set(TableRef ref) const { return sets[static_cast<std::size_t>(ref.set)]; }
};

/// The PDG code of a beam's own lepton, given that of beam `minus`.
constexpr int beam_lepton(Beam beam, int lepton) {
  return beam == Beam::plus ? -lepton : lepton;
}

constexpr Beam other(Beam beam) {
  return beam == Beam::plus ? Beam::minus : Beam::plus;
}

constexpr char beam_sign(Beam beam) {
  return beam == Beam::plus ? '+' : '-';
}

/// Major and minor of the oldest format that holds the data, and that no reader of it misreads.
std::array<int, 2> oldest_format(const GridData& data);

/// Fills in the metadata that follow from the tables: the ranges (which a grid without ISR must
/// state), the partons, each component's `delta` and `kappa`, `has_helicity`, `nominal_energy`
/// unless the grid is folded, and the format's version if that is 0. Throws FileError, with the
/// cause, if the data break a rule of the format.
void check_and_complete(GridData& data);

/// cos(θ/2): the factor on each beam's energy with which a head-on collision has the same √s.
inline double head_on_factor(double crossing_angle) {
  return std::cos(crossing_angle / 2);
}
/// The machine's √s in GeV, or 0 where the grid gives no energy.
inline double machine_sqrt_s(const Metadata& grid) {
  return 2 * std::sqrt(grid.nominal_energy.plus * grid.nominal_energy.minus) *
         head_on_factor(grid.crossing_angle);
}
/// The factor by which a folded spread has raised a beam's energy. It is 1 in any other grid.
inline double raised_by_folding(const Metadata& grid, Beam beam) {
  return grid.folded
             ? grid.energy[beam] / (grid.nominal_energy[beam] * head_on_factor(grid.crossing_angle))
             : 1;
}

/// The PDG codes, with `own_lepton` replaced. Throws ArgumentError unless a component holds both.
PerBeam<int> held_partons(const GridData& data, PerBeam<int> partons);

/// Whether the grid holds partons with a helicity.
bool has_states(const Metadata& grid);
/// A PDG code as "-24", or a state as "-24:0" or "-24:+1".
std::string parton_text(int parton);

/// "grid NAME: ", which starts a message.
std::string about(const Metadata& grid);

/// The plain evaluator: the format's definition in code, and the oracle for the tuned kernels.
/// A table's value and its κ̄. A point outside the table is moved to its edge.
Value evaluate_plain(const TableSet& set, std::size_t table, Fraction x, Scale scale);

inline Value evaluate_plain(const GridData& data, TableRef ref, Fraction x, Scale scale) {
  if (!ref) return {};
  return evaluate_plain(data.set(ref), static_cast<std::size_t>(ref.table), x, scale);
}

/// A cell of an axis, and the place in it, from -1 to 1.
struct Place {
  std::size_t cell;
  double coordinate;
};

Place locate(const std::vector<double>& edges, bool logarithmic, double t);

/// The reader finds a cell by a slot: the exponent of a positive double and its first four mantissa
/// bits, so 16 an octave. It is fastest where cells end on slots.
inline constexpr int slot_shift = 48;

}  // namespace beamgrid
