// Finds an object by two whole numbers, such as a beam and a PDG code, in one step.
#pragma once

#include <array>
#include <cstddef>

namespace beamgrid::detail {

/// A hash table, in which a key whose slot is taken has the next free one.
template <class T>
class PairIndex {
 public:
  /// Once half of the slots are taken, the object is left out: a caller that finds nothing must
  /// take its general path.
  void add(int first, int second, const T* object) {
    if (++count_ > size / 2) return;
    std::size_t place = place_of(first, second);
    while (slots_[place].object != nullptr) place = (place + 1) % size;
    slots_[place] = {first, second, object};
  }

  const T* find(int first, int second) const noexcept {
    for (std::size_t place = place_of(first, second);; place = (place + 1) % size) {
      const Slot& slot = slots_[place];
      if (__builtin_expect(slot.first == first && slot.second == second, 1)) return slot.object;
      if (slot.object == nullptr) return nullptr;
    }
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
  std::size_t count_ = 0;
};

}  // namespace beamgrid::detail
