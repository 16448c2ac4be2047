#include "src/formats/jsonb/strict.h"

#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/number.h"

namespace docpeek::internal {
namespace {

// A Visitor that stops at a scalar which validate() accepts and SQLite does
// not: a number in a lax spelling, or a null or bool that takes more than one
// byte.
struct StrictnessCheck {
  static Fault scalar(const Node& value) {
    const bool is_lax =
        (value.kind() == Kind::kFloat5Text &&
         (value.bytes().starts_with('+') ||
          value.bytes().find('.') == std::string_view::npos)) ||
        (value.kind() <= Kind::kTrue && value.head() + value.size() > 1) ||
        (value.kind() == Kind::kHexText && value.bytes().starts_with('+')) ||
        (value.kind() == Kind::kFloatText &&
         value.bytes().find_first_of(".eE") == std::string_view::npos);
    return {is_lax ? &kBadNumber : nullptr, value.start()};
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
