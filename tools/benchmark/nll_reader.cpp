// Times the reading of each parton of an NLL grid, beside the lepton of the LL grid.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <random>

#include "beamgrid/grid.hpp"

namespace {

using namespace beamgrid;

constexpr std::size_t count = 100'000;
constexpr int rounds = 15;

struct Point {
  Fraction x;
  Scale scale;
};

/// 1-x is r^power for a uniform r, and ln μ is uniform.
std::vector<Point> draw(double power) {
  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<Point> points;
  for (std::size_t k = 0; k < count; ++k) {
    const Fraction x = Fraction::from_omx(0.999 * std::pow(uniform(engine), power));
    points.push_back({x, Scale::from_mu(std::pow(1e4, uniform(engine)))});
  }
  return points;
}

double nanoseconds(const Grid& grid, int parton, const std::vector<Point>& points) {
  std::vector<double> phi_bar(grid.components());
  std::vector<double> kappa_bar(grid.components());
  const auto start = std::chrono::steady_clock::now();
  for (const auto& [x, scale] : points) {
    grid.eval(Beam::minus, parton, x, scale, phi_bar.data(), kappa_bar.data());
  }
  const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
  return time.count() / count;
}

void compare(const std::string& collider, const char* label, const std::vector<Point>& points) {
  const Grid ll = Grid::open(collider + "ll");
  const Grid nll = Grid::open(collider + "nll");
  constexpr std::array partons = {pdg::electron, pdg::electron, pdg::positron, pdg::photon};
  std::array best = {HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  // They take turns, so that a slow spell of the machine hits them alike.
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t k = 0; k < best.size(); ++k) {
      best[k] = std::min(best[k], nanoseconds(k == 0 ? ll : nll, partons[k], points));
    }
  }
  fmt::print("| {} | {} | {:.1f} | {:.2f}x | {:.2f}x | {:.2f}x |\n", collider, label, best[0],
             best[1] / best[0], best[2] / best[0], best[3] / best[0]);
}

}  // namespace

int main() try {
  fmt::print("| collider | x | LL, ns | NLL electron | positron | photon |\n");
  fmt::print("|---|---|---|---|---|---|\n");
  for (const char* collider : {"isronly", "fcce240", "ilc250"}) {
    compare(collider, "even", draw(1));
    compare(collider, "as the density", draw(1 / 0.06));
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
