#include <doctest/doctest.h>

#include <cmath>

#include "libgrid/internal/access.hpp"
#include "tools/jobs/diff/diff.hpp"

using namespace beamgrid;

namespace {

/// φ̄ = 1 and κ̄ = 1/2 everywhere, in both beams.
GridData flat_grid(const std::vector<double>& omx_edges, const std::vector<double>& mu2_edges) {
  TableSet set{true, {1e-3, 0.5}, omx_edges, mu2_edges, {{0, 0}, {1, 0}, {2, 0}}, 1, {}, 1, {}};
  for (std::size_t k = 0; k < set.cells() * set.mu2_cells(); ++k) {
    set.coefficients.insert(set.coefficients.end(), {1, 0, 0});
  }
  set.kappa_bar.assign(set.mu2_cells(), 0.5);
  GridData data;
  data.metadata.lepton = pdg::electron;
  data.metadata.components = {{1, {-11, 11}, {}, {}}};
  data.sets = {set};
  data.densities = {{Beam::plus, -11, Kind::full, {{0, 0}}},
                    {Beam::minus, 11, Kind::full, {{0, 0}}}};
  data.profiles.resize(1);
  return data;
}

GridDiff diff(const GridData& a, const GridData& b) {
  return diff_grids(detail::Access::make(a), detail::Access::make(b), 1e-6, 1);
}

ValueDiff values(const GridData& a, const GridData& b) {
  return diff(a, b).values.value_or(ValueDiff{});
}

std::string changes(std::string_view a, std::string_view b) {
  std::string text;
  for (const ChangedLine& line : changed_lines(a, b)) {
    text += (line.added ? '+' : '-') + std::to_string(line.number) + line.text + ' ';
  }
  return text;
}

}  // namespace

TEST_CASE("diff finds a change that is confined to one narrow cell") {
  const GridData a = flat_grid({1e-300, 0.5}, {1, 1e8});
  GridData b = flat_grid({1e-300, 1e-40, 1.001e-40, 0.5}, {1, 100, 101, 1e8});
  CHECK(diff(a, b).passed());

  // 1 + 1e-3 (1 - (u - 0.2)²) in the middle cell of both axes.
  double* c = &b.sets[0].coefficients[std::size_t{2 * 3 + 1} * 3];
  c[0] += 0.96e-3;
  c[1] += 0.4e-3;
  c[2] -= 1e-3;
  const Change worst = values(a, b).phi_bar;
  CHECK(std::abs(worst.size / 1e-3 - 1) < 1e-5);
  CHECK(std::abs(worst.x.omx() / 1.0006e-40 - 1) < 1e-5);
  CHECK(std::abs(worst.mu2 - 100.5) <= 0.5);
  CHECK_FALSE(diff(a, b).passed());
}

TEST_CASE("a change of the exponent alone fails") {
  const GridData a = flat_grid({1e-300, 0.5}, {1, 1e8});
  GridData b = a;
  b.sets[0].kappa_bar = {0.75};
  CHECK(values(a, b).phi_bar.size == 0);
  CHECK(values(a, b).kappa_bar.size == 0.25);
  CHECK_FALSE(diff(a, b).passed());
}

TEST_CASE("a density that one grid lacks has changed by 1") {
  const GridData a = flat_grid({1e-300, 0.5}, {1, 1e8});
  GridData b = a;
  b.densities.push_back({Beam::minus, pdg::photon, Kind::full, {{0, 0}}});
  for (const Change& worst : {values(a, b).phi_bar, values(b, a).phi_bar}) {
    CHECK(worst.size == 1);
    CHECK(worst.parton == pdg::photon);
  }
}

TEST_CASE("grids that share no scale fail") {
  const GridDiff result =
      diff(flat_grid({1e-300, 0.5}, {1, 10}), flat_grid({1e-300, 0.5}, {20, 30}));
  CHECK_FALSE(result.passed());
  CHECK(to_text(result).find("share no scale") != std::string::npos);
}

TEST_CASE("changed lines are the fewest") {
  CHECK(changes("a\nb\n", "a\r\nb").empty());
  CHECK(changes("a\nb\nc\nd\ne", "a\nc\nd\nx\ne\nf") == "-2b +4x +6f ");
  CHECK(changes("", "a") == "+1a ");
}
