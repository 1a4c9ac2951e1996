#include "core/text.h"

#include "core/characters.h"

namespace skim {

UnitReader::UnitReader(const uint8_t* p, const uint8_t* end) : p_(p), end_(end) {}

int32_t UnitReader::next() {
  if (pending_ >= 0) {
    const int32_t unit = pending_;
    pending_ = -1;
    return unit;
  }
  if (p_ == end_ || *p_ == '"') return -1;
  const uint8_t* const p = p_;
  const uint8_t lead = *p;
  ptrdiff_t length = lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead == '\\') length = end_ - p > 1 && p[1] == 'u' ? 6 : 2;
  if (end_ - p < length) return -1;
  p_ += length;
  switch (length) {
    case 1:
      return lead;
    case 2:
      return lead == '\\' ? kCharacters.unescaped[p[1]] : (lead & 31) << 6 | (p[1] & 63);
    case 3:
      return (lead & 15) << 12 | (p[1] & 63) << 6 | (p[2] & 63);
    case 4:
      pending_ = static_cast<int32_t>(read_surrogates(p) >> 16);
      return static_cast<int32_t>(read_surrogates(p) & 0xFFFF);
    default:
      return read_hex4(p + 2) & 0xFFFF;
  }
}

bool same_string(UnitReader a, UnitReader b) {
  for (;;) {
    const int32_t unit = a.next();
    if (unit != b.next()) return false;
    if (unit < 0) return true;
  }
}

const uint8_t* skip_string(const uint8_t* quote, const uint8_t* end) {
  for (const uint8_t* p = quote + 1; p < end;) {
    const auto* const found = static_cast<const uint8_t*>(std::memchr(p, '"', static_cast<size_t>(end - p)));
    if (found == nullptr) break;
    const uint8_t* run = found;
    while (run > p && run[-1] == '\\') run--;
    p = found + 1;
    if ((found - run) % 2 == 0) return p;
  }
  return end;
}

namespace {

constexpr size_t kAsciiRun = 16;

// Written so that compilers use the baseline vector instructions.
bool copy_ascii(const char16_t* units, uint8_t* out) {
  using Wide = uint16_t __attribute__((vector_size(2 * kAsciiRun)));
  using Narrow = uint8_t __attribute__((vector_size(kAsciiRun)));
  uint64_t all = 0;
  for (size_t i = 0; i < kAsciiRun; i += 4) all |= load<uint64_t>(units + i);
  if ((all & 0xFF80FF80FF80FF80) != 0) return false;
  Wide wide;
  std::memcpy(&wide, units, sizeof wide);
  store(out, __builtin_convertvector(wide, Narrow));
  return true;
}

uint8_t* put_point(uint32_t point, uint8_t* out) {
  const auto tail = [point](int shift) { return 0x80 | (point >> shift & 63); };
  if (point < 0x80) {
    *out = static_cast<uint8_t>(point);
    return out + 1;
  }
  if (point < 0x800) {
    store<uint32_t>(out, 0xC0 | point >> 6 | tail(0) << 8);
    return out + 2;
  }
  if (point < 0x10000) {
    store<uint32_t>(out, 0xE0 | point >> 12 | tail(6) << 8 | tail(0) << 16);
    return out + 3;
  }
  store<uint32_t>(out, 0xF0 | point >> 18 | tail(12) << 8 | tail(6) << 16 | tail(0) << 24);
  return out + 4;
}

}  // namespace

bool encode_wtf8(const char16_t* units, size_t count, Region& out) {
  for (size_t i = 0; i < count;) {
    if (!out.reserve(4 * kAsciiRun)) return false;
    uint8_t* to = out.cursor;
    const size_t fit = i + smaller(count - i, static_cast<size_t>(out.limit - to) - 4 * kAsciiRun);
    for (; i + kAsciiRun <= fit && copy_ascii(units + i, to); i += kAsciiRun) to += kAsciiRun;
    for (const size_t stop = smaller(count, i + kAsciiRun); i < stop;) {
      uint32_t point = units[i++];
      if ((point & 0xFC00) == 0xD800 && i < count && (units[i] & 0xFC00) == 0xDC00) {
        point = 0x10000 + ((point & 0x3FF) << 10 | (units[i++] & 0x3FFU));
      }
      to = put_point(point, to);
    }
    out.cursor = to;
  }
  return true;
}

}  // namespace skim
