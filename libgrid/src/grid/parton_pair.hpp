// The luminosity of one pair of partons, laid out for the kernels.
//
// Only the components that hold both partons take part. In a fitted grid these are about half of
// all, and all but three of them have the same κ̄.
#pragma once

#include <optional>
#include <vector>

#include "blocks.hpp"

namespace beamgrid::detail {

/// Where the kernels can give the product of φ over these densities, in the components that hold
/// them all. The least 1-x is above 1 if the kernels can't do so anywhere.
kernels::Range kernel_range(const GridData& data, const std::vector<const Density*>& densities);

struct PartonPair {
  /// `blocks` stays empty if no component holds both partons, or their tables don't suit the
  /// kernels.
  PartonPair(const GridData& data, PerBeam<int> codes, BlockStore& store);
  /// The same pair at a fixed scale.
  PartonPair(const PartonPair& other, double mu2, BlockStore& store);
  PartonPair(const PartonPair&) = delete;
  PartonPair& operator=(const PartonPair&) = delete;

  /// The index of each of these components in `components`.
  std::vector<std::size_t> lanes_of(const std::vector<int>& wanted) const;

  /// Points to `blocks` and `bilinear`.
  kernels::LuminosityBlocks view{};
  PerBeam<int> partons;
  std::vector<kernels::BlockPair> blocks;
  /// The component in each lane of each pair of blocks, or -1.
  std::vector<int> components;
  std::optional<kernels::Bilinear> bilinear;
};

}  // namespace beamgrid::detail
