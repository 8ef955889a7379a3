#include "ring.h"

#include <algorithm>

#include "checksum.h"

namespace drivevitals {

size_t RingCapacity(size_t size, const RingLayout& layout) {
  const uint64_t end = layout.first_offset + uint64_t{layout.slot_bytes} * layout.slots_per_page;
  if (layout.slot_bytes == 0 || end > kSectorBytes || uint64_t{size} > UINT32_MAX) return 0;
  return size / kSectorBytes * layout.slots_per_page;
}

size_t WalkRing(const uint8_t* log, size_t size, const RingLayout& layout, size_t newest, uint32_t* offsets) {
  const size_t capacity = RingCapacity(size, layout);
  if (capacity == 0) return 0;
  const size_t start = (newest == 0 || newest > capacity ? capacity : newest) - 1;
  size_t page = start / layout.slots_per_page;
  size_t slot = start % layout.slots_per_page;
  size_t found = 0;
  for (size_t visited = 0; visited < capacity; ++visited) {
    const size_t offset = page * kSectorBytes + layout.first_offset + slot * layout.slot_bytes;
    const uint8_t* entry = log + offset;
    // Empty slots are skipped, not stopped at: a drive that wraps at 18 leaves its 19th slot empty for ever.
    if (!layout.skip_empty || std::any_of(entry, entry + layout.slot_bytes, [](uint8_t byte) { return byte != 0; })) {
      offsets[found++] = static_cast<uint32_t>(offset);
    }
    if (slot == 0) {
      slot = layout.slots_per_page;
      page = (page == 0 ? size / kSectorBytes : page) - 1;
    }
    --slot;
  }
  return found;
}

}  // namespace drivevitals
