// Finds an object by two whole numbers, such as a beam and a PDG code, in one step.
#pragma once

#include <array>
#include <cstddef>

namespace beamgrid::detail {

/// A hash table with one key a slot. An object whose slot is taken is left out, so a caller that
/// finds nothing must take its general path.
template <class T>
class PairIndex {
 public:
  void add(int first, int second, const T* object) {
    Slot& slot = slots_[place_of(first, second)];
    if (slot.object == nullptr) slot = {first, second, object};
  }

  const T* find(int first, int second) const noexcept {
    const Slot& slot = slots_[place_of(first, second)];
    return slot.first == first && slot.second == second ? slot.object : nullptr;
  }

 private:
  struct Slot {
    int first = 0;
    int second = 0;
    const T* object = nullptr;
  };

  static constexpr unsigned size = 512;

  /// Every call of the reader waits for this, so it has no multiplication. It separates all pairs
  /// of a beam, a lepton, its antiparticle, the photon, the W and the Z.
  static std::size_t place_of(int first, int second) {
    return (8 * static_cast<unsigned>(first) + static_cast<unsigned>(second)) % size;
  }

  std::array<Slot, size> slots_{};
};

}  // namespace beamgrid::detail
