#include "../device.h"

#if defined(DRIVEVITALS_WINDOWS)

#include "control.h"

#include <ntddscsi.h>

namespace drivevitals {
namespace {

static_assert(sizeof(ATA_PASS_THROUGH_EX) == (sizeof(void*) == 8 ? 48 : 40));
static_assert(sizeof(SCSI_PASS_THROUGH) == (sizeof(void*) == 8 ? 56 : 44));

constexpr size_t kTaskFileBytes = 8;

// Some drivers report success and transfer nothing. A marker that is still there afterwards gives them away.
constexpr uint8_t kMarker[] = {0xD7, 0x1E, 0xC5, 0x7A, 0x4B, 0xE9, 0x36, 0xA2};

void PutData(ControlBuffer& buffer, size_t offset, const Request& request) {
  if (request.writes) {
    std::copy(request.data.begin(), request.data.end(), buffer.At(offset));
  } else if (request.data.size() >= sizeof kMarker) {
    buffer.Put(offset, kMarker);
  }
}

size_t TakeData(ControlBuffer& buffer, size_t offset, size_t length, Request& request) {
  if (request.writes) return request.data.size();
  if (request.data.size() >= sizeof kMarker && std::memcmp(buffer.At(offset), kMarker, sizeof kMarker) == 0) return 0;
  return buffer.Receive(offset, length, &request.data);
}

}  // namespace

Outcome SubmitAta(HANDLE device, Request& request) {
  constexpr size_t kDataOffset = sizeof(ATA_PASS_THROUGH_EX);
  int flags = ATA_FLAGS_DRDY_REQUIRED;
  if (!request.data.empty()) flags |= request.writes ? ATA_FLAGS_DATA_OUT : ATA_FLAGS_DATA_IN;
  if (request.block[2 * kTaskFileBytes] != 0) flags |= ATA_FLAGS_48BIT_COMMAND;

  ATA_PASS_THROUGH_EX header = {};
  header.Length = sizeof header;
  header.AtaFlags = static_cast<USHORT>(flags);
  header.DataTransferLength = static_cast<ULONG>(request.data.size());
  header.TimeOutValue = TimeoutSeconds(request);
  header.DataBufferOffset = request.data.empty() ? 0 : kDataOffset;
  std::copy_n(request.block.data(), kTaskFileBytes, header.PreviousTaskFile);
  std::copy_n(request.block.data() + kTaskFileBytes, kTaskFileBytes, header.CurrentTaskFile);

  ControlBuffer buffer(kDataOffset + request.data.size());
  buffer.Put(0, header);
  PutData(buffer, kDataOffset, request);
  if (const int32_t error = buffer.Send(device, IOCTL_ATA_PASS_THROUGH)) return Failure(error);

  header = buffer.Get<ATA_PASS_THROUGH_EX>(0);
  Outcome outcome;
  outcome.transferred = TakeData(buffer, kDataOffset, header.DataTransferLength, request);
  outcome.sense.resize(2 * kTaskFileBytes);
  std::copy_n(header.PreviousTaskFile, kTaskFileBytes, outcome.sense.data());
  std::copy_n(header.CurrentTaskFile, kTaskFileBytes, outcome.sense.data() + kTaskFileBytes);
  return outcome;
}

Outcome SubmitScsi(HANDLE device, Request& request) {
  constexpr size_t kSenseOffset = sizeof(SCSI_PASS_THROUGH);
  constexpr size_t kDataOffset = kSenseOffset + kSenseBytes;
  SCSI_PASS_THROUGH header = {};
  header.Length = sizeof header;
  header.CdbLength = static_cast<UCHAR>(request.block.size());
  header.SenseInfoLength = static_cast<UCHAR>(kSenseBytes);
  header.DataIn = static_cast<UCHAR>(request.data.empty() ? SCSI_IOCTL_DATA_UNSPECIFIED
                                     : request.writes     ? SCSI_IOCTL_DATA_OUT
                                                          : SCSI_IOCTL_DATA_IN);
  header.DataTransferLength = static_cast<ULONG>(request.data.size());
  header.TimeOutValue = TimeoutSeconds(request);
  header.DataBufferOffset = request.data.empty() ? 0 : kDataOffset;
  header.SenseInfoOffset = static_cast<ULONG>(kSenseOffset);
  std::copy_n(request.block.data(), std::min(request.block.size(), sizeof header.Cdb), header.Cdb);

  ControlBuffer buffer(kDataOffset + request.data.size());
  buffer.Put(0, header);
  PutData(buffer, kDataOffset, request);
  if (const int32_t error = buffer.Send(device, IOCTL_SCSI_PASS_THROUGH)) return Failure(error);

  header = buffer.Get<SCSI_PASS_THROUGH>(0);
  Outcome outcome;
  outcome.status = header.ScsiStatus;
  outcome.transferred = TakeData(buffer, kDataOffset, header.DataTransferLength, request);
  if (header.ScsiStatus != 0) {
    const uint8_t* sense = buffer.At(kSenseOffset);
    outcome.sense.assign(sense, sense + std::min<size_t>(header.SenseInfoLength, kSenseBytes));
  }
  return outcome;
}

}  // namespace drivevitals

#endif
