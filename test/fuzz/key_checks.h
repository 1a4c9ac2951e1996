// The keys that `duplicateKeys` and `protoKeys` are about, in the reference's values.
#pragma once

#include <algorithm>

#include "reference.h"

namespace fuzz {

inline bool has_key(const Value& value, std::u16string_view name) {
  return std::any_of(value.keys.begin(), value.keys.end(), [name](const Value& key) { return key.string == name; });
}

inline bool is_escaped(const Value& object, size_t place) {
  return object.keys[place].text.find('\\') != std::string_view::npos;
}

inline bool is_forbidden(const Value& object, size_t place) {
  const std::u16string& key = object.keys[place].string;
  return key == u"__proto__" || (key == u"constructor" && has_key(object.items[place], u"prototype"));
}

// A harmless member goes too if a later one of its name is forbidden, or it would take that one's place.
inline bool is_removed(const Value& object, size_t place) {
  for (size_t later = place; later < object.keys.size(); later++) {
    if (object.keys[later].string == object.keys[place].string && is_forbidden(object, later)) return true;
  }
  return false;
}

inline bool is_repeated(const Value& object, size_t place) {
  const auto key = object.keys.begin() + static_cast<ptrdiff_t>(place);
  return std::any_of(object.keys.begin(), key, [key](const Value& earlier) { return earlier.string == key->string; });
}

inline bool any_member(const Value& value, bool (*test)(const Value&, size_t)) {
  for (size_t i = 0; i < value.items.size(); i++) {
    if ((value.kind == '{' && test(value, i)) || any_member(value.items[i], test)) return true;
  }
  return false;
}

}  // namespace fuzz
