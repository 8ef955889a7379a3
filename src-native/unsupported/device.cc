#include "../device.h"

#if defined(DRIVEVITALS_UNSUPPORTED)

#include <cerrno>

namespace drivevitals {

const char* PlatformName() { return "unsupported"; }

std::unique_ptr<Device> OpenDevice(const std::string& /*path*/, bool /*query_only*/, int32_t* os_error) {
  *os_error = ENOSYS;
  return nullptr;
}

// The library opens no device here, so it starts no thread.
void KeepModuleLoaded() {}

}  // namespace drivevitals

#endif
