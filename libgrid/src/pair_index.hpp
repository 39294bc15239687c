// Finds an object by two whole numbers, such as a beam and a PDG code, in one step.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace beamgrid::detail {

/// A hash table whose multiplier is chosen so that no two of its keys share a slot.
template <class T>
class PairIndex {
 public:
  /// Where no multiplier separates so many keys, the object is left out: a caller that finds
  /// nothing must take its general path.
  void add(int first, int second, const T* object) {
    std::vector<Slot> wanted{{key_of(first, second), object}};
    for (const Slot& slot : slots_) {
      if (slot.object != nullptr) wanted.push_back(slot);
    }
    PairIndex trial;
    trial.multiplier_ = multiplier_;
    for (int attempt = 0; attempt < 200; ++attempt, trial.multiplier_ *= golden) {
      if (!trial.fill(wanted)) continue;
      *this = trial;
      return;
    }
  }

  const T* find(int first, int second) const noexcept {
    const std::uint64_t key = key_of(first, second);
    const Slot& slot = slots_[place_of(key)];
    return slot.key == key ? slot.object : nullptr;
  }

 private:
  struct Slot {
    std::uint64_t key = 0;
    const T* object = nullptr;
  };

  static constexpr unsigned bits = 7;
  static constexpr std::uint64_t golden = 0x9E3779B97F4A7C15U;

  static std::uint64_t key_of(int first, int second) {
    return std::uint64_t{static_cast<std::uint32_t>(first)} << 32U |
           static_cast<std::uint32_t>(second);
  }
  std::size_t place_of(std::uint64_t key) const { return key * multiplier_ >> (64 - bits); }

  bool fill(const std::vector<Slot>& wanted) {
    slots_ = {};
    for (const Slot& slot : wanted) {
      Slot& place = slots_[place_of(slot.key)];
      if (place.object != nullptr) return false;
      place = slot;
    }
    return true;
  }

  std::uint64_t multiplier_ = golden;
  std::array<Slot, std::size_t{1} << bits> slots_{};
};

}  // namespace beamgrid::detail
