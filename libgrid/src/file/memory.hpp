// Memory for large tables. Half of the time to open a large grid would go to page faults.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

namespace beamgrid {

/// Resizes a vector or a string. Where the system takes such advice, it first maps all whole pages
/// in one call, and as huge pages where they fit.
template <class Container>
void resize_at_once(Container& container, std::size_t size) {
  container.reserve(size);
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  constexpr std::size_t page = std::size_t{1} << 12U;
  constexpr std::size_t huge_page = std::size_t{1} << 21U;
  const std::size_t bytes = size * sizeof container[0];
  if (bytes >= 32 * page) {
    auto* start = reinterpret_cast<char*>(container.data());
    const std::size_t skipped = page - reinterpret_cast<std::uintptr_t>(start) % page;
    const std::size_t length = (bytes - skipped) / page * page;
    if (bytes >= 2 * huge_page) madvise(start + skipped, length, MADV_HUGEPAGE);
    madvise(start + skipped, length, MADV_POPULATE_WRITE);
  }
#endif
  container.resize(size);
}

}  // namespace beamgrid
