// Compiles one member of the `output` of $setWindowFields.

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/stages/sort_key.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/decimal.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/time_unit.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/windows/window_function.h"

namespace docpeek::internal::mongo {
namespace {

constexpr auto kWindowFunctionNames = std::to_array<std::string_view>(
    {"$rank", "$denseRank", "$documentNumber", "$shift", "$locf", "$linearFill",
     "$expMovingAvg", "$derivative", "$integral", "$covariancePop",
     "$covarianceSamp", "$minMaxScaler"});

class WindowParser {
 public:
  WindowParser(const Term& call, const Term* window, SortBy order,
               Compiler& compiler)
      : call_(call),
        window_(window),
        order_(order),
        compiler_(compiler),
        spec_{call.key, {.argument = constant_expression(null_value())}} {}

  WindowSpec parse() && {
    const std::string& name = call_.key;
    if (window_ != nullptr) parse_bounds(*window_);
    if (name == "$rank" || name == "$denseRank" || name == "$documentNumber") {
      compiler_.expect(call_.is_object() && call_.children.empty(), call_,
                       "{}");
      need(/*sort_fields=*/kOne, /*allows_window=*/false);
    } else if (name == "$locf" || name == "$linearFill") {
      set_input(call_);
      need(name == "$locf" ? kAny : kOne, /*allows_window=*/false);
    } else if (name == "$shift") {
      parse_shift();
    } else if (name == "$expMovingAvg") {
      parse_moving_average();
    } else if (name == "$derivative" || name == "$integral") {
      parse_calculus();
    } else if (name == "$minMaxScaler") {
      parse_scaler();
    } else if (name == "$covariancePop" || name == "$covarianceSamp") {
      set_input(call_);
    } else {
      spec_.call = parse_accumulator(call_, nullptr, compiler_);
      compiler_.expect(name != "$mergeObjects" || !spec_.bounds.lower, call_,
                       "only a window with no lower bound");
    }
    return std::move(spec_);
  }

 private:
  enum SortFields : uint8_t { kAny, kSome, kOne };

  void need(SortFields sort_fields, bool allows_window) {
    if (sort_fields != kAny &&
        (!order_ || (sort_fields == kOne && order_->size() != 1))) {
      compiler_.fail_at_key(
          call_,
          call_.key + (sort_fields == kOne ? " needs a sortBy of one field"
                                           : " needs a sortBy"));
    }
    if (!allows_window && window_ != nullptr) {
      compiler_.fail_at_key(*window_, call_.key + " takes no window");
    }
  }

  void set_input(const Term& term) {
    spec_.call.argument = parse_expression(term, compiler_);
  }

  std::optional<Number> parse_bound(const Term& term, bool must_be_whole) {
    if (term.text() == "unbounded") return std::nullopt;
    if (term.text() == "current") return Number();
    const Node value = parse_constant(term, compiler_);
    const std::optional<int32_t> whole = exact_int32(value);
    const std::optional<Number> bound =
        must_be_whole
            ? (whole ? std::optional(Number::whole(*whole)) : std::nullopt)
            : Number::of(value);
    if (!bound) {
      compiler_.fail(term,
                     "a bound is 'unbounded', 'current' or a number, which for "
                     "documents and with a unit is a 32-bit integer");
    }
    return bound;
  }

  void parse_bounds(const Term& window) {
    constexpr const char* kUsage =
        "window takes {documents: [lower, upper]} or {range: [lower, upper], "
        "unit}";
    const auto parts =
        named_arguments(window, "documents range unit", 0, kUsage, compiler_);
    if (!compiler_.ok() || window.children.empty()) return;
    WindowBounds& bounds = spec_.bounds;
    bounds.is_range = parts[1] != nullptr;
    const Term* const pair = parts[bounds.is_range ? 1 : 0];
    if (pair == nullptr ||
        (parts[0] != nullptr && window.children.size() > 1) ||
        !pair->is_array() || pair->children.size() != 2) {
      compiler_.fail(window, kUsage);
      return;
    }
    if (parts[2] != nullptr) {
      bounds.unit = time_unit_named(parts[2]->value);
      if (bounds.unit == nullptr) compiler_.fail(*parts[2], kNoTimeUnit);
    }
    const bool must_be_whole = !bounds.is_range || bounds.unit != nullptr;
    bounds.lower = parse_bound(pair->children[0], must_be_whole);
    bounds.upper = parse_bound(pair->children[1], must_be_whole);
    compiler_.expect(!bounds.lower || !bounds.upper ||
                         !std::is_gt(compare(*bounds.lower, *bounds.upper)),
                     *pair, "a lower bound that is not above the upper");
    if (bounds.is_range &&
        (!order_ || order_->size() != 1 || order_->front().descends)) {
      compiler_.fail_at_key(
          *pair, "a range needs a sortBy of one field, which ascends");
    } else if (!order_ && (bounds.lower || bounds.upper)) {
      compiler_.fail_at_key(*pair, "a window with a bound needs a sortBy");
    }
  }

  void parse_shift() {
    const auto parts =
        named_arguments(call_, "output by default", 2,
                        "$shift takes {output, by, default}", compiler_);
    need(kSome, /*allows_window=*/false);
    if (!compiler_.ok()) return;
    set_input(*parts[0]);
    const std::optional<int32_t> by = exact_int32(parts[1]->value);
    compiler_.expect(by.has_value(), *parts[1], "a 32-bit integer");
    spec_.bounds.lower = spec_.bounds.upper = Number::whole(by.value_or(0));
    spec_.constants[0] = parts[2] != nullptr
                             ? parse_constant(*parts[2], compiler_)
                             : null_value();
  }

  void parse_moving_average() {
    constexpr const char* kUsage =
        "$expMovingAvg takes {input, N: a whole number above 0} or {input, "
        "alpha: a number between 0 and 1}";
    const auto parts =
        named_arguments(call_, "input N alpha", 1, kUsage, compiler_);
    if (call_.children.size() != 2) compiler_.fail(call_, kUsage);
    need(kSome, /*allows_window=*/false);
    if (!compiler_.ok()) return;
    set_input(*parts[0]);
    const Number one = Number::of(decimal::from_integer(1));
    const Number given =
        parts[1] != nullptr
            ? Number::whole(exact_int64(parts[1]->value).value_or(0))
            : Number::of(parts[2]->value).value_or(Number());
    if (!std::is_gt(compare(given, Number())) ||
        (parts[2] != nullptr && !std::is_lt(compare(given, one)))) {
      compiler_.fail(call_, kUsage);
    }
    const Number weight =
        parts[1] != nullptr ? divide(Number::whole(2), add(given, one)) : given;
    Context context({});
    spec_.constants[0] =
        compiler_.keep(context.make(Number::of(weight.to_decimal())), call_);
  }

  void parse_calculus() {
    const std::string usage =
        call_.key + " takes {input, unit: week or a shorter one}";
    const auto parts =
        named_arguments(call_, "input unit", 1, usage.c_str(), compiler_);
    need(kOne, /*allows_window=*/true);
    if (!compiler_.ok()) return;
    if (call_.key == "$derivative" && window_ == nullptr) {
      compiler_.fail_at_key(call_, "$derivative needs a window");
    }
    set_input(*parts[0]);
    if (parts[1] == nullptr) return;
    spec_.unit = time_unit_named(parts[1]->value);
    if (spec_.unit == nullptr || spec_.unit->months != 0) {
      compiler_.fail(*parts[1], usage);
    }
  }

  void parse_scaler() {
    constexpr const char* kUsage =
        "$minMaxScaler takes {input} or {input, min, max}, with numbers that "
        "ascend, and a window that has the current document";
    const auto parts =
        named_arguments(call_, "input min max", 1, kUsage, compiler_);
    if (call_.children.size() == 2) compiler_.fail(call_, kUsage);
    if (!compiler_.ok()) return;
    set_input(*parts[0]);
    std::array<Node, 2>& ends = spec_.constants;
    ends = {Node::of(Kind::kInt32, {"\0\0\0\0", sizeof(int32_t)}),
            counting_call().argument.constant};
    if (parts[1] != nullptr) {
      ends = {parse_constant(*parts[1], compiler_),
              parse_constant(*parts[2], compiler_)};
    }
    const auto ascend = [](const std::optional<Number>& a,
                           const std::optional<Number>& b) {
      return a && b && std::is_lt(compare(*a, *b));
    };
    if (!ascend(Number::of(ends[0]), Number::of(ends[1])) ||
        ascend(Number(), spec_.bounds.lower) ||
        ascend(spec_.bounds.upper, Number())) {
      compiler_.fail(call_, kUsage);
    }
  }

  const Term& call_;
  const Term* window_;
  SortBy order_;
  Compiler& compiler_;
  WindowSpec spec_;
};

}  // namespace

std::span<const std::string_view> window_function_names() {
  return kWindowFunctionNames;
}

WindowSpec parse_window_function(const Term& member, SortBy order,
                                 Compiler& compiler) {
  const Term* const window = member.member("window");
  const auto call = std::ranges::find_if(member.children, [](const Term& each) {
    return each.key.starts_with('$');
  });
  if (!compiler.expect(
          member.is_object() && call != member.children.end() &&
              member.children.size() == (window != nullptr ? 2 : 1),
          member,
          "one function and perhaps a window, such as {$sum: '$n', window: "
          "{documents: [-2, 0]}}")) {
    return {};
  }
  return WindowParser(*call, window, order, compiler).parse();
}

}  // namespace docpeek::internal::mongo
