#include "../device.h"

#if defined(DRIVEVITALS_WINDOWS)

#include "control.h"

namespace drivevitals {
namespace {

class WindowsDevice final : public Device {
 public:
  explicit WindowsDevice(HANDLE handle) : handle_(handle) {}
  WindowsDevice(const WindowsDevice&) = delete;
  WindowsDevice& operator=(const WindowsDevice&) = delete;
  ~WindowsDevice() override { CloseHandle(handle_); }

  Outcome Submit(Request& request) override {
    switch (request.kind) {
      case RequestKind::kScsi:
        return SubmitScsi(handle_, request);
      case RequestKind::kAta:
        return SubmitAta(handle_, request);
      case RequestKind::kNvme:
        return SubmitNvme(handle_, request);
      case RequestKind::kPowerState:
        return PowerState();
      case RequestKind::kProperty:
        return Query(IOCTL_STORAGE_QUERY_PROPERTY, request);
      case RequestKind::kGeometry:
        return Query(IOCTL_DISK_GET_DRIVE_GEOMETRY_EX, request);
      case RequestKind::kLayout:
        return Query(IOCTL_DISK_GET_DRIVE_LAYOUT_EX, request);
    }
    return Failure(ERROR_NOT_SUPPORTED);
  }

 private:
  Outcome PowerState() const {
    BOOL on = TRUE;
    if (!GetDevicePowerState(handle_, &on)) return Failure(static_cast<int32_t>(GetLastError()));
    Outcome outcome;
    outcome.status = on ? 1 : 0;
    return outcome;
  }

  Outcome Query(DWORD code, Request& request) const {
    ControlBuffer buffer(std::max(request.data.size(), sizeof(STORAGE_PROPERTY_QUERY)));
    if (request.kind == RequestKind::kProperty) buffer.Put<DWORD>(0, request.block[0]);
    if (const int32_t error = buffer.Send(handle_, code)) return Failure(error);
    Outcome outcome;
    outcome.transferred = buffer.Receive(0, request.data.size(), &request.data);
    return outcome;
  }

  const HANDLE handle_;
};

std::wstring Widen(const std::string& text) {
  const int bytes = static_cast<int>(text.size());
  std::wstring wide(text.size(), L'\0');
  wide.resize(static_cast<size_t>(MultiByteToWideChar(CP_UTF8, 0, text.data(), bytes, wide.data(), bytes)));
  return wide;
}

}  // namespace

const char* PlatformName() { return "windows"; }

std::unique_ptr<Device> OpenDevice(const std::string& path, bool query_only, int32_t* os_error) {
  // Windows wants write access for every pass-through, even one that only reads.
  const DWORD access = query_only ? 0 : GENERIC_READ | GENERIC_WRITE;
  const std::wstring name = Widen(path);
  const HANDLE handle =
      CreateFileW(name.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE, nullptr, OPEN_EXISTING, 0, nullptr);
  if (handle == INVALID_HANDLE_VALUE) {
    *os_error = static_cast<int32_t>(GetLastError());
    return nullptr;
  }
  return std::make_unique<WindowsDevice>(handle);
}

void KeepModuleLoaded() {
  static const wchar_t inside_this_module = 0;
  HMODULE module = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &inside_this_module,
                     &module);
}

}  // namespace drivevitals

#endif
