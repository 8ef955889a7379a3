// With any layout and index, the walk stays inside the log and visits no slot twice.
#include <fuzzer/FuzzedDataProvider.h>

#include <cstdlib>
#include <set>
#include <vector>

#include "../../src-native/core/ring.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace drivevitals;
  FuzzedDataProvider input(data, size);
  const auto number = [&] { return input.ConsumeIntegralInRange<uint32_t>(0, input.ConsumeBool() ? 40 : UINT32_MAX); };
  const RingLayout layout = {number(), number(), number(), input.ConsumeBool()};
  const uint32_t newest = number();
  const std::vector<uint8_t> log = input.ConsumeRemainingBytes<uint8_t>();

  std::vector<uint32_t> offsets(RingCapacity(log.size(), layout));
  const size_t found = WalkRing(log.data(), log.size(), layout, newest, offsets.data());
  if (found > offsets.size() || (!layout.skip_empty && found != offsets.size())) abort();
  std::set<uint32_t> seen;
  for (size_t i = 0; i < found; ++i) {
    if (!seen.insert(offsets[i]).second || size_t{offsets[i]} + layout.slot_bytes > log.size()) abort();
  }
  return 0;
}
