// Implements differences() and diff() of docpeek/patch.h.

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_replace.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/patch.h"
#include "src/core/value/stored_items.h"
#include "src/patch/alignment.h"

namespace docpeek {
namespace internal {
namespace {

// Whether the bytes alone show that two values are the same.
bool has_same_bytes(const AnyView& a, const AnyView& b) {
  if (a.format() != b.format()) return false;
  const Result<Raw> first = a.raw();
  const Result<Raw> second = b.raw();
  return first && second && first->tag == second->tag &&
         first->payload == second->payload;
}

// The type that a number has in BSON. `keeps_width` takes it as it is stored.
Kind number_type(const Node& number, bool keeps_width) {
  const Kind kind = number.kind();
  if (kind == Kind::kDecimal128 || (keeps_width && has_fixed_width(kind))) {
    return kind;
  }
  if (is_float(kind)) return Kind::kFloat64;
  const bool is_wide =
      has_fixed_width(kind)
          ? width(kind) > sizeof(int32_t) || kind == Kind::kUint32
          : !Getter<int32_t>::get(number).ok();
  return is_wide ? Kind::kInt64 : Kind::kInt32;
}

// For two numbers that are equal.
bool has_same_number_type(const Node& a, const Node& b, bool keeps_width) {
  if (number_type(a, keeps_width) != number_type(b, keeps_width)) return false;
  if (a.kind() == Kind::kDecimal128) return a.bytes() == b.bytes();
  const double first = Getter<double>::get(a).value_or(1);
  return !is_float(a.kind()) || first != 0 ||
         std::signbit(first) ==
             std::signbit(Getter<double>::get(b).value_or(1));
}

// For two values that are equal.
bool has_same_number_types(const AnyView& before, const AnyView& after) {
  StoredItems a(NodeAccess::node(before));
  StoredItems b(NodeAccess::node(after));
  do {
    if (!a.at_close() && is_number(a.value().kind()) &&
        !has_same_number_type(a.value(), b.value(),
                              before.format() == after.format())) {
      return false;
    }
  } while (a.next() && b.next());
  return true;
}

// The members of an object, by their decoded keys.
class MemberTable {
 public:
  struct Entry {
    std::string_view key;
    AnyView value;
    bool is_kept = false;
  };

  Error read(const AnyView& object) {
    for (const auto [key, value] : object.members()) {
      if (!value.ok()) return value.error();
      const Result<std::string_view> text = key.text(store_);
      if (!text) return text.error();
      positions_.try_emplace(*text, entries_.size());
      entries_.push_back({*text, value});
    }
    return {};
  }

  std::span<Entry> entries() { return entries_; }
  bool has_repeated_key() const { return positions_.size() < entries_.size(); }
  Entry* find(std::string_view key) {
    const auto found = positions_.find(key);
    return found == positions_.end() ? nullptr : &entries_[found->second];
  }

 private:
  TextStore store_;
  std::vector<Entry> entries_;
  absl::flat_hash_map<std::string_view, size_t> positions_;
};

Error read_elements(const AnyView& array, std::vector<AnyView>& all) {
  for (const AnyView element : array.elements()) {
    if (!element.ok()) return element.error();
    all.push_back(element);
  }
  return {};
}

std::vector<size_t> fingerprints(std::span<const AnyView> values) {
  std::vector<size_t> all(values.size());
  std::ranges::transform(values, all.begin(), fingerprint);
  return all;
}

// Compares two documents depth first, with a stack of its own.
class Differ {
 public:
  explicit Differ(const DiffOptions& options) : options_(options) {}

  absl::StatusOr<std::vector<Difference>> run(const AnyView& before,
                                              const AnyView& after) {
    if (!before.ok()) return status_with_offset(before.error());
    if (!after.ok()) return status_with_offset(after.error());
    steps_.push_back({{"", before, after}, 0, 0});
    size_t room = 0;
    while (!steps_.empty()) {
      Step step = std::move(steps_.back());
      steps_.pop_back();
      pointer_.resize(step.parent_size);
      pointer_ += step.pair.pointer;
      depth_ = step.depth;
      if (const Error error = visit(step.pair); !error.ok()) {
        return status_with_offset(error);
      }
      if (pointer_bytes_ <= kFreePointerBytes) continue;
      if (room == 0) {
        room = kPointerBytesPerByte * (size_of(before) + size_of(after));
      }
      if (pointer_bytes_ > room) {
        return std::vector<Difference>{{"", before, after}};
      }
    }
    return std::move(found_);
  }

 private:
  // Each pointer repeats the keys above it. Where long keys would make a patch
  // out of all proportion, one operation replaces the whole document.
  static constexpr size_t kFreePointerBytes = size_t{1} << 20;
  static constexpr size_t kPointerBytesPerByte = 64;

  struct Step {
    Difference pair;  // Its pointer has only the last key.
    size_t parent_size;
    size_t depth;
  };

  static size_t size_of(const AnyView& value) {
    return value.byte_size().value_or(size_t{1});
  }

  void report(const Difference& pair) {
    pointer_bytes_ += pointer_.size();
    found_.push_back({pointer_, pair.before, pair.after});
  }

  void add_step(std::string_view key, std::optional<AnyView> before,
                std::optional<AnyView> after) {
    if (before && after && has_same_bytes(*before, *after)) return;
    steps_.push_back(
        {{"/" + absl::StrReplaceAll(as_absl(key), {{"~", "~0"}, {"/", "~1"}}),
          before, after},
         pointer_.size(),
         depth_ + 1});
  }

  Error visit(const Difference& pair) {
    if (!pair.before || !pair.after) {
      report(pair);
      return {};
    }
    if (depth_ == 0 && has_same_bytes(*pair.before, *pair.after)) return {};
    const Type type = pair.before->logical_type();
    if ((type != Type::kObject && type != Type::kArray) ||
        type != pair.after->logical_type()) {
      return compare_whole(pair);
    }
    if (depth_ == kMaxDepth) {
      return NodeAccess::node(*pair.before).error(kTooDeep);
    }
    const auto first = static_cast<std::ptrdiff_t>(steps_.size());
    const Error error =
        type == Type::kObject ? compare_objects(pair) : compare_arrays(pair);
    std::reverse(steps_.begin() + first, steps_.end());
    return error;
  }

  Error compare_whole(const Difference& pair) {
    const Result<std::weak_ordering> order =
        try_compare(*pair.before, *pair.after);
    if (!order) return order.error();
    const bool has_members =
        pair.before->logical_type() == Type::kObject ||
        pair.before->logical_type() == Type::kCodeWithScope;
    const bool is_same =
        std::is_eq(*order)
            ? !options_.number_types ||
                  has_same_number_types(*pair.before, *pair.after)
            : has_members && !options_.member_order && !options_.number_types &&
                  equivalent(*pair.before, *pair.after);
    if (!is_same) report(pair);
    return {};
  }

  Error compare_objects(const Difference& pair) {
    MemberTable before;
    MemberTable after;
    if (const Error error = before.read(*pair.before); !error.ok()) {
      return error;
    }
    if (const Error error = after.read(*pair.after); !error.ok()) return error;
    // A pointer reaches only the first member with a key, and an object with
    // integer keys takes no others.
    const auto has_integer_keys = [](const AnyView& object) {
      return NodeAccess::node(object).kind() == Kind::kIntegerKeyedObject;
    };
    if (before.has_repeated_key() || after.has_repeated_key() ||
        (has_integer_keys(*pair.before) && !has_integer_keys(*pair.after) &&
         !has_keys_of(before, after))) {
      return compare_whole(pair);
    }
    mark_kept(before, after);
    for (const MemberTable::Entry& old : before.entries()) {
      add_step(old.key, old.value,
               old.is_kept ? std::optional(after.find(old.key)->value)
                           : std::nullopt);
    }
    for (const MemberTable::Entry& member : after.entries()) {
      if (!member.is_kept) add_step(member.key, std::nullopt, member.value);
    }
    return {};
  }

  static bool has_keys_of(MemberTable& all, MemberTable& part) {
    return std::ranges::all_of(part.entries(),
                               [&all](const MemberTable::Entry& member) {
                                 return all.find(member.key) != nullptr;
                               });
  }

  // A member can be added only at the end. So where order counts, those are
  // kept that come before the first that is new or out of order.
  void mark_kept(MemberTable& before, MemberTable& after) const {
    const MemberTable::Entry* last = nullptr;
    for (MemberTable::Entry& member : after.entries()) {
      MemberTable::Entry* const old = before.find(member.key);
      if (options_.member_order &&
          (old == nullptr || (last != nullptr && old < last))) {
        return;
      }
      if (old == nullptr) continue;
      old->is_kept = member.is_kept = true;
      last = old;
    }
  }

  Error compare_arrays(const Difference& pair) {
    std::vector<AnyView> all_before;
    std::vector<AnyView> all_after;
    if (const Error error = read_elements(*pair.before, all_before);
        !error.ok()) {
      return error;
    }
    if (const Error error = read_elements(*pair.after, all_after);
        !error.ok()) {
      return error;
    }
    std::span<const AnyView> before = all_before;
    std::span<const AnyView> after = all_after;
    size_t head = 0;
    for (; !before.empty() && !after.empty() &&
           has_same_bytes(before[0], after[0]);
         ++head) {
      before = before.subspan(1);
      after = after.subspan(1);
    }
    while (!before.empty() && !after.empty() &&
           has_same_bytes(before.back(), after.back())) {
      before = before.first(before.size() - 1);
      after = after.first(after.size() - 1);
    }
    if (before.empty() || after.empty() || before.size() + after.size() == 2) {
      pair_up(before, after, head);
      return {};
    }
    // Fingerprints only choose the pairs, and each pair is still compared.
    size_t x = 0;
    size_t y = 0;
    for (const CommonRun& run :
         align(fingerprints(before), fingerprints(after))) {
      pair_up(before.subspan(x, run.before - x),
              after.subspan(y, run.after - y), head + y);
      pair_up(before.subspan(run.before, run.size),
              after.subspan(run.after, run.size), head + run.after);
      x = run.before + run.size;
      y = run.after + run.size;
    }
    return {};
  }

  // Compares elements by position, the first of which has come to lie at
  // `index`.
  void pair_up(std::span<const AnyView> before, std::span<const AnyView> after,
               size_t index) {
    for (size_t i = 0; i < after.size(); ++i) {
      add_step(std::to_string(index + i),
               i < before.size() ? std::optional(before[i]) : std::nullopt,
               after[i]);
    }
    for (size_t i = before.size(); i > after.size(); --i) {
      add_step(std::to_string(index + i - 1), before[i - 1], std::nullopt);
    }
  }

  DiffOptions options_;
  std::vector<Step> steps_;  // The last is taken next.
  std::string pointer_;      // Of the pair at hand.
  size_t depth_ = 0;
  std::vector<Difference> found_;
  size_t pointer_bytes_ = 0;
};

}  // namespace
}  // namespace internal

absl::StatusOr<std::vector<Difference>> differences(
    const AnyView& before, const AnyView& after, const DiffOptions& options) {
  return internal::Differ(options).run(before, after);
}

absl::StatusOr<Value> diff(const AnyView& before, const AnyView& after,
                           const DiffOptions& options) {
  const absl::StatusOr<std::vector<Difference>> all =
      differences(before, after, options);
  if (!all.ok()) return all.status();
  Value changes = Value::array();
  for (const Difference& each : *all) {
    Value operation =
        Value::object({{"op", each.operation()}, {"path", each.pointer}});
    if (each.after) {
      Result<Value> value = each.after->get<Value>();
      if (!value) return internal::status_with_offset(value.error());
      operation["value"] = *std::move(value);
    }
    changes.push_back(std::move(operation));
  }
  return changes;
}

}  // namespace docpeek
