#include "docpeek/validate.h"

#include <array>
#include <cstddef>
#include <string_view>

#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/text_scanner.h"

namespace docpeek {
namespace internal {
namespace {

// The Visitor that checks a value's contents.
class Checker {
 public:
  static constexpr bool kIsWorthUnrolling = true;

  explicit Checker(const Node& root) : scanner_(root.bytes()) {}

  DOCPEEK_INLINE Fault scalar(const Node& value) const {
    if (is_string(value.kind())) return text(value.bytes(), value.kind());
    if (value.kind() == Kind::kIntegerText ||
        value.kind() == Kind::kFloatText) {
      if (scanner_.is_short_number(value.bytes(),
                                   value.kind() == Kind::kFloatText)) {
        return {};
      }
    } else if (kIsAlwaysSound[static_cast<size_t>(value.kind())]) {
      return {};
    }
    return check_scalar(value.copy());
  }

  DOCPEEK_INLINE static Fault open(const Node& container) {
    return container.kind() == Kind::kCodeWithScope
               ? check_scalar(container.copy())
               : Fault();
  }

  DOCPEEK_INLINE Fault key(const Node& key) const {
    return is_string(key.kind()) ? text(key.bytes(), key.kind()) : Fault();
  }
  DOCPEEK_INLINE Fault index(std::string_view key) const {
    return text(key, Kind::kText);
  }
  static void close(Kind /*container*/) {}

  // Any bytes are valid numbers, so a packed array's elements need no check. A
  // complex array is walked all the same, because its pairs count as one more
  // level of depth.
  static bool skips_elements(const Node& array) {
    return array.kind() != Kind::kComplexArray;
  }

 private:
  static constexpr auto kIsAlwaysSound = [] {
    std::array<bool, 256> table{};
    for (size_t kind = 0; kind < table.size(); ++kind) {
      table[kind] = has_fixed_width(static_cast<Kind>(kind));
    }
    return table;
  }();

  DOCPEEK_INLINE Fault text(std::string_view bytes, Kind kind) const {
    if (kind == Kind::kText) {
      return ABSL_PREDICT_TRUE(scanner_.is_ascii(bytes))
                 ? Fault()
                 : check_text(bytes, kind, scanner_);
    }
    const size_t sound = scanner_.ordinary_prefix(bytes);
    return ABSL_PREDICT_TRUE(sound == bytes.size())
               ? Fault()
               : check_text(bytes.substr(sound), kind, scanner_);
  }

  TextScanner scanner_;
};

enum class Utf8 : uint8_t { kChecked, kIgnored };

// A Checker that also enforces Limits, and can let invalid UTF-8 pass.
class LimitedChecker : public Checker {
 public:
  static constexpr bool kIsWorthUnrolling = false;

  LimitedChecker(const Node& root, const Limits& limits, Utf8 utf8)
      : Checker(root), limits_(limits), utf8_(utf8) {}

  DOCPEEK_INLINE Fault scalar(const Node& value) {
    if (const Fault fault = count_child()) return fault;
    return has_fixed_width(value.kind()) ? Fault() : check(value);
  }

  Fault open(const Node& container) {
    if (const Fault fault = count_child()) return fault;
    if (depth_ == limits_.max_depth) return {&kTooDeep, container.start()};
    if (limits_.max_container_size != Limits::kUnlimited) {
      if (stated_count(container) > limits_.max_container_size) {
        return {&kContainerTooLarge, container.start()};
      }
      levels_[depth_] = {container.start(), 0};
    }
    ++depth_;
    return container.kind() == Kind::kCodeWithScope
               ? check(bson::leading_string(container))
               : Fault();
  }

  DOCPEEK_INLINE Fault key(const Node& key) const { return check(key); }
  Fault index(std::string_view key) const {
    return utf8_ == Utf8::kChecked ? Checker::index(key) : Fault();
  }

  void close(Kind /*container*/) { --depth_; }

 private:
  struct Level {
    const char* start;
    size_t children;
  };

  // The number of children that the container's header states, or zero if it
  // states none.
  static uint64_t stated_count(const Node& container) {
    return Navigator<AnyFormat>::begin(container).left;
  }

  DOCPEEK_INLINE Fault count_child() {
    if (limits_.max_container_size == Limits::kUnlimited || depth_ == 0) {
      return {};
    }
    Level& level = levels_[depth_ - 1];
    if (++level.children <= limits_.max_container_size) return {};
    return {&kContainerTooLarge, level.start};
  }

  DOCPEEK_INLINE Fault check(const Node& value) const {
    if (!value.ok()) return value.fault();
    if (value.size() > limits_.max_string_size && !is_number(value.kind()) &&
        value.framing() != Framing::kImplied) {
      return {&kStringTooLarge, value.start()};
    }
    Fault fault = Checker::scalar(value);
    while (fault.cause == &kBadUtf8 && utf8_ == Utf8::kIgnored) {
      if (!is_string(value.kind())) return {};
      fault = check_text({fault.at + 1, value.end}, value.kind());
    }
    return fault;
  }

  Limits limits_;
  Utf8 utf8_;
  size_t depth_ = 0;
  // The open containers. They are tracked only if max_container_size is set.
  std::array<Level, kMaxDepth> levels_;
};

DOCPEEK_OUTLINE Error check_within(const Node& root, const Limits& limits,
                                   Utf8 utf8) {
  LimitedChecker checker(root, limits, utf8);
  return walk(root, checker);
}

DOCPEEK_INLINE Error check_all(const Node& root, const Limits& limits,
                               Utf8 utf8) {
  if (utf8 == Utf8::kChecked && limits.max_depth >= kMaxDepth &&
      limits.max_string_size == Limits::kUnlimited &&
      limits.max_container_size == Limits::kUnlimited) {
    Checker checker(root);
    return walk(root, checker);
  }
  return check_within(root, limits, utf8);
}

// Checks an open-ended root in a buffer that is larger than max_record_size.
// Only a walk finds such a value's size, so the walk is given no more bytes
// than the limit, and running out of them means that the record is too large.
Error check_open_ended(const Node& root, const Limits& limits, Utf8 utf8) {
  if (limits.max_record_size <= root.head()) return root.error(kRecordTooLarge);
  Node cut = root;
  cut.end = root.start() + limits.max_record_size;
  cut.set_framing(Framing::kOpenEnded);
  const Error error = check_all(cut, limits, utf8);
  if (error.code == ErrorCode::kTruncated) return root.error(kRecordTooLarge);
  // If the root fits and is a whole document, walk it again uncut, to check
  // that nothing follows it.
  return error.ok() && root.framing() != cut.framing()
             ? check_all(root, limits, utf8)
             : error;
}

DOCPEEK_INLINE Error check_record(const Node& root, const Limits& limits,
                                  Utf8 utf8) {
  if (!root.ok()) return root.error();
  if (root.open_ended()) {
    if (root.head() + root.size() > limits.max_record_size) {
      return check_open_ended(root, limits, utf8);
    }
  } else if (limits.max_record_size != Limits::kUnlimited &&
             Navigator<AnyFormat>::byte_size(root).value_or(size_t{0}) >
                 limits.max_record_size) {
    return root.error(kRecordTooLarge);
  }
  return check_all(root, limits, utf8);
}

}  // namespace

}  // namespace internal

Result<void> validate(const AnyView& value, const Limits& limits) {
  return internal::check_record(internal::NodeAccess::node(value), limits,
                                internal::Utf8::kChecked);
}

Result<void> validate_except_utf8(const AnyView& value, const Limits& limits) {
  return internal::check_record(internal::NodeAccess::node(value), limits,
                                internal::Utf8::kIgnored);
}

}  // namespace docpeek
