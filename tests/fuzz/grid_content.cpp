// A well-formed file with wrong content: the input is a list of edits to a small valid grid. What
// the reader accepts, it must evaluate without touching other memory.
#include <array>
#include <cstring>
#include <vector>

#include "libgrid/internal/access.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace beamgrid::fuzz {
namespace {

constexpr std::size_t components = 5;

GridData small_grid() {
  TableSet set;
  set.x_edges = {1e-6, 0.01, 0.5};
  set.omx_edges = {1e-300, 1e-6, 0.25, 0.5};
  set.mu2_edges = {1, 100, 1e8};
  set.terms = {{0, 0}, {1, 0}, {0, 1}, {2, 1}};
  set.tables = set.kappa_terms = 2;
  set.coefficients.assign(set.tables * set.cells() * set.mu2_cells() * set.terms.size(), 0.25);
  set.kappa_bar.assign(set.tables * set.mu2_cells() * set.kappa_terms, 0.25);

  GridData data;
  data.metadata.lepton = pdg::electron;
  data.metadata.components.assign(components, {0.2, {pdg::positron, pdg::electron}, {}, {}});
  data.profiles.assign(components, {TableRef{}, TableRef{1, 1}});
  data.sets = {set, set};
  data.densities = {{Beam::minus, pdg::electron, Kind::full, {{0, 0}, {0, 1}, {}, {1, 0}, {1, 1}}},
                    {Beam::minus, pdg::electron, Kind::isr, {{0, 0}}}};
  return data;
}

struct Edit {
  std::uint8_t kind;
  std::uint8_t index;
  std::int16_t small;
  int whole;
  double real;
};

void apply(const Edit& edit, GridData& data) {
  const auto at = [&edit](auto& list) -> auto& {
    return list[edit.index / 2 % list.size()];
  };
  TableSet& set = data.sets[edit.index % 2];
  const TableRef ref{edit.small, edit.whole};
  switch (edit.kind % 10) {
    case 0:
      at(set.x_edges) = edit.real;
      break;
    case 1:
      at(set.omx_edges) = edit.real;
      break;
    case 2:
      at(set.mu2_edges) = edit.real;
      break;
    case 3:
      at(set.coefficients) = edit.real;
      break;
    case 4:
      at(set.kappa_bar) = edit.real;
      break;
    case 5:
      at(set.terms) = {edit.whole, edit.small};
      break;
    case 6:
      set.logarithmic = false;
      break;
    case 7:
      at(data.densities[0].tables) = ref;
      break;
    case 8:
      at(data.profiles).plus = ref;
      break;
    default:
      at(data.metadata.components).weight = edit.real;
  }
}

}  // namespace

void take(const std::string& bytes) {
  GridData data = small_grid();
  for (std::size_t at = 0; at + sizeof(Edit) <= bytes.size(); at += sizeof(Edit)) {
    Edit edit{};
    std::memcpy(&edit, &bytes[at], sizeof edit);
    apply(edit, data);
  }
  const Grid grid = detail::Access::make(data, OutOfRange::clamp);
  constexpr std::array x{0.0, 1e-3, 0.5000002, 0.9, 1.0};
  constexpr std::array omx{1.0, 1 - 1e-3, 0.5000001, 0.1, 0.0};
  std::vector<double> phi_bar(x.size() * components);
  std::vector<double> kappa_bar(phi_bar.size());
  for (const double mu2 : {1e-300, 50.0, 1e300}) {
    const std::array scales{mu2, mu2, mu2, mu2, mu2};
    grid.eval_batch(Beam::minus, pdg::electron, x.size(), x.data(), omx.data(), scales.data(),
                    phi_bar.data(), kappa_bar.data());
    grid.at(Scale::from_mu2(mu2))
        .eval_batch(Beam::minus, pdg::electron, x.size(), x.data(), omx.data(), phi_bar.data());
  }
}

}  // namespace beamgrid::fuzz
