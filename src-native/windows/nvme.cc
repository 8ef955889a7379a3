// Windows reads NVMe data through property queries, and takes other admin commands as a protocol command.
// The structures are stated here because MinGW's headers and older SDKs lack them.
#include "../device.h"

#if defined(DRIVEVITALS_WINDOWS)

#include "control.h"

namespace drivevitals {
namespace {

constexpr uint8_t kGetLogPage = 0x02;
constexpr uint8_t kIdentify = 0x06;
constexpr uint32_t kProtocolNvme = 3;
constexpr DWORD kProtocolCommandCode = 0x2DD3C0;

struct ProtocolQuery {
  uint32_t property;
  uint32_t query_type;
  uint32_t protocol;
  uint32_t data_type;
  uint32_t value;
  uint32_t sub_value;
  uint32_t data_offset;  // counted from `protocol`
  uint32_t data_length;
  uint32_t unused[4];
};
static_assert(sizeof(ProtocolQuery) == 48);

struct ProtocolCommand {
  uint32_t version;
  uint32_t length;
  uint32_t protocol;
  uint32_t flags;
  uint32_t return_status;
  uint32_t error_code;
  uint32_t command_length;
  uint32_t transfer_lengths[3];
  uint32_t timeout_seconds;
  uint32_t transfer_offsets[3];
  uint32_t command_specific;
  uint32_t unused[5];
  uint8_t command[kNvmeBlockBytes];
};
static_assert(sizeof(ProtocolCommand) == 144);

Outcome Read(HANDLE device, Request& request) {
  constexpr uint32_t kAdapterProperty = 49, kDeviceProperty = 50;
  constexpr uint32_t kIdentifyData = 1, kLogData = 2;
  constexpr uint32_t kBlockOffset = 8;
  const bool identifies = request.block[0] == kIdentify;
  ProtocolQuery query = {};
  query.value = request.block[40];
  query.property = identifies && query.value == 1 ? kAdapterProperty : kDeviceProperty;
  query.protocol = kProtocolNvme;
  query.data_type = identifies ? kIdentifyData : kLogData;
  query.sub_value = identifies ? ReadUint32(request.block, 4) : 0;
  query.data_offset = sizeof query - kBlockOffset;
  query.data_length = static_cast<uint32_t>(request.data.size());

  ControlBuffer buffer(sizeof query + request.data.size());
  buffer.Put(0, query);
  if (const int32_t error = buffer.Send(device, IOCTL_STORAGE_QUERY_PROPERTY)) return Failure(error);
  query = buffer.Get<ProtocolQuery>(0);
  Outcome outcome;
  outcome.transferred = buffer.Receive(size_t{kBlockOffset} + query.data_offset, query.data_length, &request.data);
  return outcome;
}

Outcome Execute(HANDLE device, const Request& request) {
  constexpr uint32_t kAdapterRequest = 0x80000000, kAdminCommand = 1;
  constexpr uint32_t kSuccess = 1, kError = 2, kBusy = 5;
  ProtocolCommand command = {};
  command.version = 1;
  command.length = 84;
  command.protocol = kProtocolNvme;
  command.flags = kAdapterRequest;
  command.command_length = sizeof command.command;
  command.timeout_seconds = TimeoutSeconds(request);
  command.command_specific = kAdminCommand;
  std::copy_n(request.block.data(), kNvmeBlockBytes, command.command);

  ControlBuffer buffer(sizeof command);
  buffer.Put(0, command);
  if (const int32_t error = buffer.Send(device, kProtocolCommandCode)) return Failure(error);
  command = buffer.Get<ProtocolCommand>(0);
  if (command.return_status == kSuccess) return {};
  if (command.return_status == kBusy) return Failure(ERROR_BUSY);
  return Failure(command.return_status == kError ? ERROR_IO_DEVICE : ERROR_NOT_SUPPORTED);
}

}  // namespace

Outcome SubmitNvme(HANDLE device, Request& request) {
  if (request.block[0] == kIdentify || request.block[0] == kGetLogPage) return Read(device, request);
  return request.data.empty() ? Execute(device, request) : Failure(ERROR_NOT_SUPPORTED);
}

}  // namespace drivevitals

#endif
