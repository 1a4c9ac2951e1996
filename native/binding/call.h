// Turns the JavaScript arguments of one call into the plain ones of host/, and its result back.
#pragma once

#include <napi.h>

#include "binding/external_text.h"
#include "host/calls.h"
#include "host/threads/file_part.h"

namespace skim {

struct LaneLink;

// The state of one Node environment: the main thread, a worker, or an Electron context.
struct Instance {
  host::Engine engine;
  // The open lanes by their numbers, which begin at 1. Each closes itself when the environment ends.
  LaneLink* lanes[static_cast<size_t>(Limit::Lanes) + 1] = {};
};

template <>
inline constexpr size_t kWidth<host::FileRange> = 6;

// Reads `Count` arguments in order. It checks only their JavaScript types; host/ checks their values.
// It uses the C interface, since the wrappers' own bookkeeping would double the cost of a small call.
template <size_t Count>
class Call : public ArgumentReader<Call<Count>> {
 public:
  SKIM_INLINE Call(napi_env environment, napi_callback_info info) : env(environment) {
    size_t count = Count;
    void* data = nullptr;
    valid_ = napi_get_cb_info(env, info, &count, arguments_, nullptr, &data) == napi_ok;
    instance = static_cast<Instance*>(data);
  }

  SKIM_INLINE napi_value value() { return arguments_[next_++]; }

  SKIM_INLINE void require(bool condition) { valid_ = valid_ && condition; }
  SKIM_INLINE bool is_valid() const { return valid_; }

  // Throws a TypeError, and returns false, if an argument so far was wrong.
  [[nodiscard]] SKIM_INLINE bool ok() const {
    if (!valid_) refuse();
    return valid_;
  }

  // Makes the JavaScript value of a result, or throws the TypeError.
  template <class Result>
  SKIM_INLINE napi_value result(const host::Checked<Result>& checked) const {
    return checked.has_value() ? make(*checked) : refuse();
  }

  napi_value refuse() const {
    napi_throw_type_error(env, nullptr, "Wrong arguments to the skimjson addon");
    return nullptr;
  }

  SKIM_INLINE napi_value make(host::Done) const { return nullptr; }
  SKIM_INLINE napi_value make(bool flag) const { return Napi::Boolean::New(env, flag); }
  SKIM_INLINE napi_value make(host::DecodedNumber number) const {
    return number.is_number ? make(number.value) : nullptr;
  }

  template <class Number>
  SKIM_INLINE napi_value make(Number number) const {
    napi_value made = nullptr;
    napi_create_double(env, static_cast<double>(number), &made);
    return made;
  }

  // Returns null for text that is longer than the engine allows.
  SKIM_INLINE napi_value make(host::Characters text) const {
    napi_value made = nullptr;
    const napi_status status =
        text.is_wide ? napi_create_string_utf16(env, reinterpret_cast<const char16_t*>(text.data), text.length, &made)
                     : napi_create_string_latin1(env, reinterpret_cast<const char*>(text.data), text.length, &made);
    if (status != napi_ok) napi_get_null(env, &made);
    return made;
  }

  SKIM_INLINE napi_value make(host::OwnedCharacters text) const { return make_external_text(env, text); }

  napi_value make(const Fault& fault) const {
    Napi::Array parts = Napi::Array::New(env, 3);
    const double numbers[] = {static_cast<double>(fault.problem), static_cast<double>(fault.expected),
                              static_cast<double>(fault.offset)};
    for (uint32_t i = 0; i < 3; i++) parts.Set(i, numbers[i]);
    return parts;
  }

  napi_env env;
  Instance* instance;

 private:
  friend ArgumentReader<Call>;
  using ArgumentReader<Call>::fill;

  // A negative number becomes a huge one, which host/ refuses.
  SKIM_INLINE void fill(uint64_t& number) {
    int64_t given = 0;
    require(napi_get_value_int64(env, value(), &given) == napi_ok);
    number = static_cast<uint64_t>(given);
  }

  SKIM_INLINE void fill(double& number) { require(napi_get_value_double(env, value(), &number) == napi_ok); }

  // Reads a Uint8Array, whose memory is valid until the call returns or runs JavaScript. A detached one is empty.
  SKIM_INLINE void fill(host::Buffer& buffer) {
    napi_typedarray_type type{};
    size_t length = 0;
    void* data = nullptr;
    require(napi_get_typedarray_info(env, value(), &type, &length, &data, nullptr, nullptr) == napi_ok &&
            type == napi_uint8_array);
    buffer = data == nullptr ? host::Buffer{&nothing_, 0} : host::Buffer{static_cast<uint8_t*>(data), length};
  }

  SKIM_INLINE void fill(Span& bytes) { bytes = this->template read<host::Buffer>().span(); }
  SKIM_INLINE void fill(host::Range& range) { this->fill_each(range.buffer, range.start, range.end); }
  SKIM_INLINE void fill(host::FileRange& file) {
    this->fill_each(file.descriptor, file.inode, file.start, file.end, file.aligned, file.keeps_text);
  }

  napi_value arguments_[larger<size_t>(Count, 1)];
  size_t next_ = 0;
  bool valid_;
  alignas(8) uint8_t nothing_ = 0;
};

struct Export {
  const char* name;
  napi_callback function;
};

// Each `*_calls.cpp` adds its functions to the addon. The TypeScript layer declares and describes them.
void export_functions(Napi::Object exports, Instance* instance, std::initializer_list<Export> functions);
void export_engine_calls(Napi::Object exports, Instance* instance);
void export_lane_calls(Napi::Object exports, Instance* instance);

}  // namespace skim
