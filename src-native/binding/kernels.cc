#include "../core/checksum.h"
#include "../core/ring.h"
#include "exports.h"

namespace drivevitals {
namespace {

const uint8_t* SectorOf(const Napi::Value& value) {
  const auto sector = ViewOf<uint8_t>(value);
  Require(value.Env(), sector.size == kSectorBytes, "expected 512 bytes");
  return sector.data;
}

Napi::Value Verify(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), SumSector(SectorOf(info[0])) == 0);
}

Napi::Value Compute(const Napi::CallbackInfo& info) {
  return Napi::Number::New(info.Env(), ComputeChecksum(SectorOf(info[0])));
}

// (sectors, sums, kernel index)
void SumSectors(const Napi::CallbackInfo& info) {
  const auto sectors = ViewOf<uint8_t>(info[0]);
  const auto sums = ViewOf<uint8_t>(info[1]);
  const ChecksumKernel* kernel = ChecksumKernelAt(Uint32Of(info[2]));
  Require(info.Env(), kernel != nullptr, "no such kernel");
  Require(info.Env(), sectors.size == sums.size * kSectorBytes, "expected one sum for each 512 bytes");
  kernel->sum(sectors.data, sums.size, sums.data);
}

// (log, exchange). The cells of `exchange` are those of src-ts/ata/structures/ring.ts.
void Walk(const Napi::CallbackInfo& info) {
  enum Cell { kFirstOffset, kSlotBytes, kSlotsPerPage, kSkipEmpty, kNewest, kFound, kBadPages, kOffsets };
  const auto log = ViewOf<uint8_t>(info[0]);
  const auto exchange = ViewOf<uint32_t>(info[1]);
  Require(info.Env(), exchange.size >= kOffsets, "the exchange array is too short");
  uint32_t* cells = exchange.data;
  const RingLayout layout = {cells[kFirstOffset], cells[kSlotBytes], cells[kSlotsPerPage], cells[kSkipEmpty] != 0};
  Require(info.Env(), RingCapacity(log.size, layout) <= exchange.size - kOffsets, "the exchange array is too short");

  cells[kFound] = static_cast<uint32_t>(WalkRing(log.data, log.size, layout, cells[kNewest], cells + kOffsets));
  uint32_t bad_pages = 0;
  for (size_t at = 0; at + kSectorBytes <= log.size; at += kSectorBytes) bad_pages += SumSector(log.data + at) != 0;
  cells[kBadPages] = bad_pages;
}

}  // namespace

void ExportKernels(Napi::Env env, Napi::Object exports) {
  Napi::Array names = Napi::Array::New(env);
  for (uint32_t i = 0; const ChecksumKernel* kernel = ChecksumKernelAt(i); ++i) names.Set(i, kernel->name);
  exports.Set("checksumKernels", names);
  exports.Set("verifyChecksum", Napi::Function::New<Verify>(env));
  exports.Set("computeChecksum", Napi::Function::New<Compute>(env));
  exports.Set("sumSectors", Napi::Function::New<SumSectors>(env));
  exports.Set("walkRing", Napi::Function::New<Walk>(env));
}

}  // namespace drivevitals
