#pragma once

#include <cstddef>
#include <cstdint>

namespace drivevitals {

// Where the slots of a circular log lie in each of its 512-byte pages.
struct RingLayout {
  uint32_t first_offset;
  uint32_t slot_bytes;
  uint32_t slots_per_page;
  bool skip_empty;  // an all-zero slot was never written
};

// The number of slots in `size` bytes; 0 if the layout does not fit in a page.
size_t RingCapacity(size_t size, const RingLayout& layout);

// Writes the byte offset of each slot to `offsets`, which holds RingCapacity values, newest first, and returns how
// many. `newest` counts from 1. If it names no slot, the walk starts from the last slot.
size_t WalkRing(const uint8_t* log, size_t size, const RingLayout& layout, size_t newest, uint32_t* offsets);

}  // namespace drivevitals
