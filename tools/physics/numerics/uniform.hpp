// Seeded random numbers.
#pragma once

#include <array>
#include <cstdint>
#include <random>

namespace beamgrid {

/// Numbers in (0, 1) that are the same with every standard library.
class Uniform {
 public:
  explicit Uniform(std::uint64_t seed) : engine_(seed) {}

  double operator()() { return (static_cast<double>(engine_() >> 12) + 0.5) * 0x1p-52; }

  template <std::size_t N>
  std::array<double, N> take() {
    std::array<double, N> numbers{};
    for (double& number : numbers) number = (*this)();
    return numbers;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace beamgrid
