// Every kernel must give the plain sum, at any length and alignment.
#include <cstdlib>
#include <numeric>
#include <vector>

#include "../../src-native/core/checksum.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace drivevitals;
  const size_t count = size / kSectorBytes;
  const uint8_t* sectors = data + size % kSectorBytes;
  std::vector<uint8_t> sums(count);
  for (size_t index = 0; const ChecksumKernel* kernel = ChecksumKernelAt(index); ++index) {
    kernel->sum(sectors, count, sums.data());
    for (size_t i = 0; i < count; ++i) {
      const uint8_t* sector = sectors + i * kSectorBytes;
      const unsigned body = std::accumulate(sector, sector + kSectorBytes - 1, 0u);
      if (sums[i] != (body + sector[kSectorBytes - 1]) % 256 || (body + ComputeChecksum(sector)) % 256 != 0) abort();
    }
  }
  return 0;
}
