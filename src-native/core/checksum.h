#pragma once

#include <cstddef>
#include <cstdint>

namespace drivevitals {

constexpr size_t kSectorBytes = 512;

// Writes the sum, modulo 256, of each of `count` sectors to `sums`. A sector with a right checksum sums to 0.
using SumSectorsFunction = void (*)(const uint8_t* sectors, size_t count, uint8_t* sums);

struct ChecksumKernel {
  const char* name;
  SumSectorsFunction sum;
};

// The kernels that this processor can run, fastest first. Returns null past the last.
const ChecksumKernel* ChecksumKernelAt(size_t index);

uint8_t SumSector(const uint8_t* sector);

// The value that byte 511 must have.
uint8_t ComputeChecksum(const uint8_t* sector);

}  // namespace drivevitals
