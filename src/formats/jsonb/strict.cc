#include "src/formats/jsonb/strict.h"

#include <algorithm>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/number.h"

namespace docpeek::internal {
namespace {

// Whether a scalar that validate() accepts is one that SQLite does not: a
// number in a lax spelling, or a null or bool that takes more than one byte.
DOCPEEK_INLINE bool is_lax(const Node& value) {
  const std::string_view text = value.bytes();
  if (value.kind() > Kind::kFloat5Text) return false;
  if (value.kind() <= Kind::kTrue) return value.head() + value.size() > 1;
  if (value.kind() == Kind::kFloatText) {
    return std::ranges::none_of(
        text, [](char c) { return c == '.' || c == 'e' || c == 'E'; });
  }
  if (value.kind() == Kind::kHexText) return text.starts_with('+');
  return value.kind() == Kind::kFloat5Text &&
         (text.starts_with('+') || text.find('.') == std::string_view::npos);
}

// A Visitor that stops at the first lax scalar.
struct StrictnessCheck {
  DOCPEEK_INLINE static Fault scalar(const Node& value) {
    return {is_lax(value) ? &kBadNumber : nullptr, value.start()};
  }
  static Fault open(const Node& /*container*/) { return {}; }
  static Fault key(const Node& /*key*/) { return {}; }
  static void close(Kind /*container*/) {}
};

}  // namespace

bool is_strict_jsonb(const Node& value) {
  ABSL_ASSERT(value.format() == Format::kJsonb);
  StrictnessCheck check;
  return walk_as<Jsonb>(value, check).ok();
}

}  // namespace docpeek::internal
