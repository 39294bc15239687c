// The luminosity of each pair of partons, laid out for the kernels.
//
// A channel has only the components that hold both of its partons. In a fitted grid these are about
// half of all, and all but three of them have the same κ̄.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "blocks.hpp"
#include "pair_index.hpp"

namespace beamgrid::detail {

struct Channel {
  PerBeam<int> partons;
  std::vector<kernels::Pair> pairs;
  /// The component in each lane of each pair, or -1.
  std::vector<int> components;
  kernels::Channel kernel;
  std::optional<kernels::Bilinear> bilinear{};

  /// Where each of these components stands in `components`.
  std::vector<std::size_t> lanes_of(const std::vector<int>& wanted) const;
};

class Channels {
 public:
  explicit Channels(const kernels::Luminosity& kernels) : kernels_(kernels) {}
  Channels(const Channels&) = delete;
  Channels& operator=(const Channels&) = delete;

  /// Adds a channel, unless it is empty or its tables don't suit the kernels.
  void add(const GridData& data, PerBeam<const Density*> densities, BlockStore& store);
  /// Adds all of another's, at one scale.
  void add_slices(const Channels& channels, double mu2, BlockStore& store);

  const kernels::Luminosity& kernels() const { return kernels_; }
  /// Null where the luminosity must be summed component by component.
  const Channel* find(PerBeam<int> partons) const noexcept {
    return by_partons_.find(partons.plus, partons.minus);
  }

 private:
  void keep(Channel channel);

  const kernels::Luminosity& kernels_;
  PairIndex<Channel> by_partons_;
  std::deque<Channel> channels_;
};

/// Where the kernels can give φ of this density. The least 1-x is above 1 if they can't at all.
kernels::Range range_of(const GridData& data, const Density& density);

}  // namespace beamgrid::detail
