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

uint64_t hash_string(UnitReader units, uint64_t seed) {
  for (int32_t unit = units.next(); unit >= 0; unit = units.next()) {
    seed = mix(seed + static_cast<uint64_t>(unit), kHashMultiplier);
  }
  return seed;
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

// Units are encoded a run at a time. The code is written so that compilers use the baseline vector instructions.
constexpr size_t kRun = 16;

bool copy_ascii(const char16_t* units, uint8_t* out) {
  using Wide = uint16_t __attribute__((vector_size(2 * kRun)));
  using Narrow = uint8_t __attribute__((vector_size(kRun)));
  uint64_t all = 0;
  for (size_t i = 0; i < kRun; i += 4) all |= load<uint64_t>(units + i);
  if ((all & 0xFF80FF80FF80FF80) != 0) return false;
  Wide wide;
  std::memcpy(&wide, units, sizeof wide);
  store(out, __builtin_convertvector(wide, Narrow));
  return true;
}

// Encodes a run with no branch on the length of a character. Returns null if the run has a surrogate.
uint8_t* put_basic_plane(const char16_t* units, uint8_t* out) {
  using Units = uint16_t __attribute__((vector_size(16)));
  uint32_t words[kRun];
  uint16_t lengths[kRun];
  Units surrogates{};
  for (size_t i = 0; i < kRun; i += 8) {
    const auto unit = load<Units>(units + i);
    surrogates |= Units((unit & 0xF800) == 0xD800);
    const auto is_one = Units(unit >> 7 == 0);
    const auto fits_two = Units(unit >> 11 == 0);
    const Units last = 0x80 | (unit & 63);
    const Units of_two = 0xC0 | unit >> 6 | last << 8;
    const Units of_three = 0x80E0 | unit >> 12 | (unit << 2 & 0x3F00);
    const Units first_two = (unit & is_one) | (of_two & fits_two & ~is_one) | (of_three & ~fits_two);
    store(words + i, __builtin_shufflevector(first_two, last, 0, 8, 1, 9, 2, 10, 3, 11));
    store(words + i + 4, __builtin_shufflevector(first_two, last, 4, 12, 5, 13, 6, 14, 7, 15));
    store(lengths + i, 3 + is_one + fits_two);
  }
  if ((load<uint64_t>(&surrogates) | load<uint64_t>(reinterpret_cast<const uint8_t*>(&surrogates) + 8)) != 0)
    return nullptr;
#pragma GCC unroll 16
  for (size_t i = 0; i < kRun; i++) {
    store(out, words[i]);
    out += lengths[i];
  }
  return out;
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
  // A run takes at most three bytes for each unit, and four for a pair that begins at its last one.
  constexpr size_t kRoom = 4 * kRun;
  for (size_t i = 0; i < count;) {
    if (!out.reserve(kRoom)) return false;
    uint8_t* to = out.cursor;
    for (const uint8_t* const last = out.limit - kRoom; i + kRun <= count && to <= last; i += kRun) {
      uint8_t* const next = copy_ascii(units + i, to) ? to + kRun : put_basic_plane(units + i, to);
      if (next == nullptr) break;
      to = next;
    }
    out.cursor = to;
    if (!out.reserve(kRoom)) return false;
    to = out.cursor;
    for (const size_t stop = smaller(count, i + kRun); i < stop;) {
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
