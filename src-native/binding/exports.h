#pragma once

#include <napi.h>

namespace drivevitals {

void ExportKernels(Napi::Env env, Napi::Object exports);
void ExportDevices(Napi::Env env, Napi::Object exports);

// A borrowed view of a typed array, valid until JavaScript runs again.
template <typename Element>
struct View {
  Element* data;
  size_t size;
};

// One call into Node-API, where Napi::TypedArrayOf makes several: this is on the hot paths.
template <typename Element>
View<Element> ViewOf(const Napi::Value& value) {
  static_assert(sizeof(Element) == 1 || sizeof(Element) == 4);
  constexpr napi_typedarray_type kWanted = sizeof(Element) == 1 ? napi_uint8_array : napi_uint32_array;
  napi_typedarray_type type = napi_float64_array;
  size_t size = 0;
  void* data = nullptr;
  if (napi_get_typedarray_info(value.Env(), value, &type, &size, &data, nullptr, nullptr) != napi_ok ||
      type != kWanted) {
    throw Napi::TypeError::New(value.Env(), sizeof(Element) == 1 ? "expected a Uint8Array" : "expected a Uint32Array");
  }
  return {static_cast<Element*>(data), size};
}

inline uint32_t Uint32Of(const Napi::Value& value) { return value.As<Napi::Number>().Uint32Value(); }

inline void Require(Napi::Env env, bool condition, const char* message) {
  if (!condition) throw Napi::RangeError::New(env, message);
}

}  // namespace drivevitals
