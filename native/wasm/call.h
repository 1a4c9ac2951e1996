// Turns the arguments of one call from JavaScript into the plain ones of host/, and its result back.
#pragma once

#include "host/calls.h"

namespace skim {

// Makes the string that the call returns. lib/wasm/instance.ts has it.
[[clang::import_module("host"), clang::import_name("text")]] void give_text(const uint8_t* bytes, size_t size,
                                                                            bool is_wide);

// What JavaScript and the module pass between them, apart from the bytes of arrays.
struct Exchange {
  static constexpr auto kSlots = static_cast<size_t>(Limit::Arguments);

  // Before a call, its arguments: each number, and the length of each array or string. Afterwards, its result.
  double slots[kSlots];
  // The copies of arrays, by the numbers of their arguments.
  Region copies[kSlots];
};

// It reads the arguments in order, and leaves the check of their values to host/.
class Call : public ArgumentReader<Call> {
 public:
  explicit Call(Exchange& exchange) : exchange_(exchange) {}

  ~Call() {
    for (size_t argument = 0; argument < next_; argument++) exchange_.copies[argument].trim();
  }

  bool is_valid() const { return failure_ == Reply::Nothing; }
  Reply refuse() const { return is_valid() ? Reply::WrongArguments : failure_; }

  template <class Result>
  SKIM_INLINE Reply result(const host::Checked<Result>& checked) {
    if (!checked.has_value()) return refuse();
    for (; written_ != 0; written_ &= written_ - 1) {
      const size_t argument = lowest_bit(written_);
      const Region& copy = exchange_.copies[argument];
      host::write_argument(argument, 0, copy.begin, copy.size());
    }
    return make(*checked);
  }

 private:
  friend ArgumentReader<Call>;
  using ArgumentReader<Call>::fill;

  Reply make(host::Done) { return Reply::Nothing; }
  Reply make(bool flag) { return flag ? Reply::True : Reply::False; }
  Reply make(host::DecodedNumber number) { return number.is_number ? make(number.value) : Reply::Nothing; }

  template <class Number>
  Reply make(Number number) {
    exchange_.slots[0] = static_cast<double>(number);
    return Reply::Number;
  }

  Reply make(host::DecodedString decoded) {
    if (decoded.status != Status::Ok) return make(host::outcome_of(decoded.status));
    const host::Characters text = decoded.characters;
    give_text(text.data, text.is_wide ? 2 * text.length : text.length, text.is_wide);
    return Reply::Text;
  }

  Reply make(const Fault& fault) {
    exchange_.slots[0] = static_cast<double>(fault.problem);
    exchange_.slots[1] = static_cast<double>(fault.expected);
    exchange_.slots[2] = static_cast<double>(fault.offset);
    return Reply::Fault;
  }

  void fill(double& number) { number = exchange_.slots[next_++]; }

  // As in the addon, a negative number becomes a huge one, which host/ refuses.
  void fill(uint64_t& number) { number = static_cast<uint64_t>(static_cast<int64_t>(read<double>())); }

  void fill(Span& bytes) {
    const size_t argument = next_;
    bytes = copy_in(argument, 0, read<uint64_t>()).span();
  }

  void fill(host::Buffer& buffer) {
    const size_t argument = next_;
    written_ |= uint64_t{1} << argument;
    buffer = copy_in(argument, 0, read<uint64_t>());
  }

  void fill(host::Outlet& outlet) {
    const size_t argument = next_;
    outlet = {argument, 0, static_cast<size_t>(smaller<uint64_t>(read<uint64_t>(), SIZE_MAX))};
  }

  void fill(host::Range& range) {
    const size_t argument = next_;
    uint64_t length = 0;
    fill_each(length, range.start, range.end);
    if (range.start > range.end || range.end > length) failure_ = Reply::WrongArguments;
    const Span copy = copy_in(argument, range.start, range.end - range.start).span();
    range = {copy, 0, copy.size};
  }

  [[gnu::noinline]] host::Buffer copy_in(size_t argument, uint64_t start, uint64_t size) {
    if (!is_valid()) return {};
    Region& copy = exchange_.copies[argument];
    // One byte more is reserved, so that even an empty array has an address.
    if (size >= PTRDIFF_MAX || !copy.reserve(static_cast<size_t>(size) + 1)) {
      failure_ = Reply::OutOfMemory;
      return {};
    }
    copy.cursor += size;
    if (size != 0) host::read_argument(argument, static_cast<double>(start), copy.begin, copy.size());
    return {copy.begin, copy.size()};
  }

  Exchange& exchange_;
  size_t next_ = 0;
  // A bit for each argument that is to be copied out again.
  uint64_t written_ = 0;
  Reply failure_ = Reply::Nothing;
};

}  // namespace skim
