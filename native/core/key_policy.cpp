#include "core/key_policy.h"

#include <algorithm>

#include "core/characters.h"
#include "core/region.h"
#include "core/text.h"

namespace skim {
namespace {

// The keys of the objects that are open. Chains hold the newest key first, so an object's keys leave in reverse order.
class OpenKeys {
 public:
  OpenKeys(const Request& request, uint64_t seed) : request_(request), seed_(seed) {}

  uint32_t count() const { return static_cast<uint32_t>(entries_.size() / sizeof(Entry)); }

  // `first` is the number of keys that were open when this key's object began. Only later ones can be its duplicates.
  Problem add(const uint8_t* quote, uint32_t first) {
    if (count() >= bucket_count_ && !rehash()) return Problem::OutOfMemory;
    const auto hash = static_cast<uint32_t>(hash_string({quote + 1, request_.end()}, seed_ + first));
    for (uint32_t at = bucket(hash); at > first; at = entry(at).next) {
      const UnitReader earlier(request_.input.data + entry(at).offset + 1, request_.end());
      if (entry(at).hash == hash && same_string(earlier, {quote + 1, request_.end()})) return Problem::DuplicateKey;
    }
    const Entry added{hash, static_cast<uint32_t>(quote - request_.input.data), bucket(hash)};
    if (!entries_.push(added)) return Problem::OutOfMemory;
    bucket(hash) = count();
    return Problem::None;
  }

  void drop_to(uint32_t first) {
    for (; count() > first; entries_.cursor -= sizeof(Entry)) bucket(entry(count()).hash) = entry(count()).next;
  }

 private:
  struct Entry {
    uint32_t hash;
    uint32_t offset;
    uint32_t next;
  };

  // Entries are numbered from 1, and 0 ends a chain.
  Entry& entry(uint32_t number) { return reinterpret_cast<Entry*>(entries_.begin)[number - 1]; }
  uint32_t& bucket(uint32_t hash) { return reinterpret_cast<uint32_t*>(buckets_.begin)[hash & (bucket_count_ - 1)]; }

  bool rehash() {
    bucket_count_ = larger<size_t>(64, bucket_count_ * 4);
    if (!buckets_.reserve(bucket_count_ * sizeof(uint32_t))) return false;
    std::memset(buckets_.begin, 0, bucket_count_ * sizeof(uint32_t));
    for (uint32_t number = 1; number <= count(); number++) {
      entry(number).next = bucket(entry(number).hash);
      bucket(entry(number).hash) = number;
    }
    return true;
  }

  const Request& request_;
  const uint64_t seed_;
  Region entries_;
  Region buckets_;
  size_t bucket_count_ = 0;
};

class KeyWalker {
 public:
  KeyWalker(const Request& request, uint8_t* copy, uint64_t seed)
      : request_(request), copy_(copy), keys_(request, seed) {}

  Fault run() {
    const uint8_t* const end = request_.end();
    for (const uint8_t* p = request_.input.data; p < end && fault_.problem == Problem::None;) {
      const uint8_t byte = *p;
      if (byte == '"') {
        if (top_.is_object && top_.key == nullptr) begin_member(p);
        p = skip_string(p, end);
        continue;
      }
      if (is_opener(byte)) {
        open(p);
      } else if (byte == ',' || is_closer(byte)) {
        if (top_.key != nullptr) end_member(p);
        if (byte != ',') close();
      }
      p++;
    }
    if (copy_ != nullptr) blank_removed();
    return fault_;
  }

 private:
  struct Container {
    // The key of the member being read, and the comma after the last member that was kept.
    const uint8_t* key;
    const uint8_t* comma;
    size_t first_constructor;
    uint32_t first_key;
    bool is_object;
    Ruling ruling;
    bool member_forbidden;
  };

  // A harmless `constructor` of an object that is still open.
  struct Kept {
    const uint8_t* key;
    const uint8_t* comma;
    const uint8_t* comma_before;
  };

  struct Range {
    uint32_t start;
    uint32_t end;
  };

  void fail(Problem problem, const uint8_t* at) {
    fault_ = {problem, Expected::Key, static_cast<size_t>(at - request_.input.data)};
  }

  void open(const uint8_t* bracket) {
    if (!outer_.push(top_)) fail(Problem::OutOfMemory, bracket);
    top_ = {nullptr, nullptr, constructors_.size(), keys_.count(), *bracket == '{', Ruling::Allowed, false};
  }

  void close() {
    if (outer_.size() == 0) return;
    keys_.drop_to(top_.first_key);
    constructors_.cursor = constructors_.begin + top_.first_constructor;
    outer_.cursor -= sizeof top_;
    top_ = load<Container>(outer_.cursor);
  }

  void begin_member(const uint8_t* quote) {
    top_.key = quote;
    if (request_.has(Flag::RejectDuplicates)) {
      const Problem problem = keys_.add(quote, top_.first_key);
      if (problem != Problem::None) fail(problem, quote);
    }
    if (!request_.has(Flag::RejectProto) && !request_.has(Flag::RemoveProto)) return;
    Container& parent = reinterpret_cast<Container*>(outer_.cursor)[-1];
    top_.ruling = rule_on_key({quote, static_cast<size_t>(request_.end() - quote)}, parent.ruling);
    if (top_.ruling == Ruling::Forbidden) forbid(top_);
    if (top_.ruling == Ruling::ForbidsOuter) forbid(parent);
  }

  void forbid(Container& object) {
    object.member_forbidden = true;
    if (request_.has(Flag::RejectProto)) fail(Problem::ForbiddenKey, object.key);
  }

  // `p` is the comma or brace after the member. A removed member takes one comma with it.
  void end_member(const uint8_t* p) {
    const bool is_constructor = top_.ruling == Ruling::Watched;
    if (!top_.member_forbidden) {
      if (is_constructor && !constructors_.push(Kept{top_.key, p, top_.comma})) fail(Problem::OutOfMemory, p);
      top_.comma = p;
    } else {
      if (is_constructor) remove_earlier_constructors();
      remove(top_.key, *p == ',' ? p + 1 : p);
      if (*p != ',' && top_.comma != nullptr) remove(top_.comma, top_.comma + 1);
    }
    top_.key = nullptr;
    top_.ruling = Ruling::Allowed;
    top_.member_forbidden = false;
  }

  // Removes the object's earlier `constructor` members. The last duplicate wins, so removing only that one would let an
  // earlier one take its place.
  void remove_earlier_constructors() {
    for (; constructors_.size() != top_.first_constructor; constructors_.cursor -= sizeof(Kept)) {
      const auto kept = load<Kept>(constructors_.cursor - sizeof(Kept));
      remove(kept.key, kept.comma + 1);
      if (top_.comma == kept.comma) top_.comma = kept.comma_before;
    }
  }

  void remove(const uint8_t* from, const uint8_t* to) {
    const uint8_t* const input = request_.input.data;
    const Range range{static_cast<uint32_t>(from - input), static_cast<uint32_t>(to - input)};
    if (!removed_.push(range)) fail(Problem::OutOfMemory, from);
  }

  // Removed members may lie inside each other. Taking them in order blanks each byte only once.
  void blank_removed() {
    auto* const ranges = reinterpret_cast<Range*>(removed_.begin);
    auto* const end = reinterpret_cast<Range*>(removed_.cursor);
    // This is a heap sort, which has much less code than `std::sort` for browsers to download.
    std::partial_sort(ranges, end, end, [](Range a, Range b) { return a.start < b.start; });
    uint32_t done = 0;
    for (const Range* range = ranges; range != end; range++) {
      const uint32_t start = larger(range->start, done);
      done = larger(range->end, done);
      std::memset(copy_ + start, ' ', done - start);
    }
  }

  const Request& request_;
  uint8_t* const copy_;
  OpenKeys keys_;
  Region outer_;
  Region constructors_;
  Region removed_;
  Container top_{};
  Fault fault_{};
};

}  // namespace

Ruling rule_on_key(Span text, Ruling outer) {
  const auto is = [text](const char* name) {
    const auto* const letters = reinterpret_cast<const uint8_t*>(name);
    return same_string({text.data + 1, text.data + text.size}, {letters, letters + std::strlen(name)});
  };
  if (is("constructor")) return Ruling::Watched;
  if (is("__proto__")) return Ruling::Forbidden;
  return outer == Ruling::Watched && is("prototype") ? Ruling::ForbidsOuter : Ruling::Allowed;
}

Fault apply_key_policy(const Request& request, uint8_t* copy, uint64_t seed) {
  return KeyWalker(request, copy, seed).run();
}

}  // namespace skim
