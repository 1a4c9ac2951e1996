// The arguments of one call from JavaScript, checked against the real buffers.
#pragma once

#include <napi.h>

#include "core/kernel.h"

namespace skim {

// Memory that JavaScript owns. It is valid until the call returns or runs JavaScript.
struct Buffer {
  uint8_t* data;
  size_t size;
};

struct LaneLink;

// The state of one Node environment: the main thread, a worker, or an Electron context.
struct Instance {
  explicit Instance(const Kernel* first_kernel) : kernel(first_kernel) {}

  const Kernel* kernel;
  Workspace workspace;
  // By their numbers, from 1 up. Each closes itself when the environment ends.
  LaneLink* lanes[static_cast<size_t>(Limit::Lanes) + 1] = {};
};

// Reads arguments in order. After a wrong one, the rest read as empty and `ok` throws a TypeError.
// It uses the C interface, since the wrappers' own bookkeeping would double the cost of a small call.
template <size_t Count>
class Call {
 public:
  Call(napi_env environment, napi_callback_info info) : env(environment) {
    size_t count = Count;
    void* data = nullptr;
    valid_ = napi_get_cb_info(env, info, &count, arguments_, nullptr, &data) == napi_ok;
    instance = static_cast<Instance*>(data);
  }

  napi_value value() { return arguments_[next_++]; }

  // A Uint8Array. A detached one is empty.
  Buffer buffer() {
    napi_typedarray_type type{};
    size_t length = 0;
    void* data = nullptr;
    require(napi_get_typedarray_info(env, value(), &type, &length, &data, nullptr, nullptr) == napi_ok &&
            type == napi_uint8_array);
    if (!valid_ || data == nullptr) return {&nothing_, 0};
    return {static_cast<uint8_t*>(data), length};
  }

  // A Uint8Array and two offsets into it, at most 2^32 - 1 apart.
  Span range() { return range(buffer()); }

  Span range(Buffer whole) {
    const size_t start = number(whole.size);
    const size_t end = number(whole.size);
    require(start <= end && end - start <= UINT32_MAX);
    return valid_ ? Span{whole.data + start, end - start} : Span{whole.data, 0};
  }

  // A range, flags and a depth limit.
  Request request() { return request(buffer()); }

  Request request(Buffer whole) {
    const Span input = range(whole);
    const auto flags = static_cast<uint32_t>(number(UINT16_MAX));
    return {input, flags, static_cast<uint32_t>(number(static_cast<size_t>(Limit::Depth)))};
  }

  // A Uint8Array from an offset on.
  Buffer rest() {
    const Buffer whole = buffer();
    const size_t start = number(whole.size);
    return {whole.data + start, whole.size - start};
  }

  size_t number(size_t most) {
    int64_t number = 0;
    require(napi_get_value_int64(env, value(), &number) == napi_ok && static_cast<uint64_t>(number) <= most);
    return valid_ ? static_cast<size_t>(number) : 0;
  }

  void require(bool condition) { valid_ = valid_ && condition; }

  // For an output that holds words: it must be aligned, and must not be the input.
  void require_output(Buffer output, Span input) {
    const auto first = reinterpret_cast<uintptr_t>(output.data);
    const auto other = reinterpret_cast<uintptr_t>(input.data);
    require(first % 8 == 0 && (output.size == 0 || first + output.size <= other || other + input.size <= first));
  }

  [[nodiscard]] bool ok() const {
    if (!valid_) napi_throw_type_error(env, nullptr, "Wrong arguments to the skimjson addon");
    return valid_;
  }

  template <class Number>
  napi_value result(Number number) const {
    napi_value made = nullptr;
    napi_create_double(env, static_cast<double>(number), &made);
    return made;
  }

  napi_value result(Status status) const { return result(-static_cast<int>(status)); }

  napi_env env;
  Instance* instance;

 private:
  napi_value arguments_[Count];
  size_t next_ = 0;
  bool valid_;
  alignas(8) uint8_t nothing_ = 0;
};

struct Export {
  const char* name;
  napi_callback function;
};

// Each file of the binding adds its functions. lib/bridge/addon.ts describes them.
void export_functions(Napi::Object exports, Instance* instance, std::initializer_list<Export> functions);
void export_lanes(Napi::Object exports, Instance* instance);
void export_records(Napi::Object exports, Instance* instance);
void export_scans(Napi::Object exports, Instance* instance);
void export_tapes(Napi::Object exports, Instance* instance);
void export_values(Napi::Object exports, Instance* instance);

}  // namespace skim
