#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <winioctl.h>

#include <algorithm>
#include <cstring>

#include "../device.h"

namespace drivevitals {

// One buffer that is both the input and the output of DeviceIoControl: a header, then data.
class ControlBuffer {
 public:
  explicit ControlBuffer(size_t size) : bytes_(size) {}

  template <typename Value>
  void Put(size_t offset, const Value& value) {
    std::memcpy(bytes_.data() + offset, &value, sizeof value);
  }

  template <typename Value>
  Value Get(size_t offset) const {
    Value value;
    std::memcpy(&value, bytes_.data() + offset, sizeof value);
    return value;
  }

  uint8_t* At(size_t offset) { return bytes_.data() + offset; }

  // Returns 0 or the Windows error.
  int32_t Send(HANDLE device, DWORD code) {
    const auto size = static_cast<DWORD>(bytes_.size());
    const BOOL ok = DeviceIoControl(device, code, bytes_.data(), size, bytes_.data(), size, &returned_, nullptr);
    return ok ? 0 : static_cast<int32_t>(GetLastError());
  }

  // Copies out what the driver says it returned at `offset`, and gives its length. Nothing it says is trusted.
  size_t Receive(size_t offset, size_t length, std::vector<uint8_t>* data) const {
    const size_t end = std::min<size_t>(returned_, bytes_.size());
    if (offset >= end) return 0;
    const size_t count = std::min({length, end - offset, data->size()});
    std::copy_n(bytes_.data() + offset, count, data->data());
    return count;
  }

 private:
  std::vector<uint8_t> bytes_;
  DWORD returned_ = 0;
};

inline ULONG TimeoutSeconds(const Request& request) {
  return request.timeout_ms / 1000 + (request.timeout_ms % 1000 != 0);
}

Outcome SubmitAta(HANDLE device, Request& request);
Outcome SubmitScsi(HANDLE device, Request& request);
Outcome SubmitNvme(HANDLE device, Request& request);

}  // namespace drivevitals
