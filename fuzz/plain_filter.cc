#include "fuzz/plain_filter.h"

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"

namespace docpeek::fuzz {

// NOLINTBEGIN(misc-no-recursion): the filter's depth bounds it.
namespace {

// A value that a path leads to, or null for a missing one.
using Found = const Value*;
using Parts = std::span<const std::string>;

Found child_of(const Value& value, const std::string& key) {
  if (value.is_object()) return value.find(key);
  const std::optional<uint64_t> index = Path::Step::either(key).index;
  return value.is_array() && index && *index < value.size() ? &value[*index]
                                                            : nullptr;
}

// Lists all that `parts` lead to. With `opens`, an array at the end stands for
// its elements too.
void collect(Found value, Parts parts, bool opens, std::vector<Found>& all) {
  if (parts.empty() || value == nullptr) {
    all.push_back(value);
    if (value == nullptr || !opens) return;
    for (const Value& element : value->elements()) all.push_back(&element);
  } else if (!value->is_array()) {
    collect(child_of(*value, parts[0]), parts.subspan(1), opens, all);
  } else {
    for (const Value& element : value->elements()) {
      if (element.is_object()) collect(&element, parts, opens, all);
    }
    const Found indexed = child_of(*value, parts[0]);
    if (indexed != nullptr &&
        (parts.size() == 1 || indexed->is_object() || indexed->is_array())) {
      collect(indexed, parts.subspan(1), opens && parts.size() > 1, all);
    }
  }
}

Type bracket(const Value& value) {
  if (value.is_number()) return Type::kInteger;
  return value.type() == Type::kSymbol ? Type::kString : value.type();
}

bool is_nan(const Value& value) {
  return std::isnan(value.get<double>().value_or(0));
}

bool compares(Found value, std::string_view op, const Value& literal) {
  const bool takes_equal = op != "$gt" && op != "$lt";
  if (value == nullptr || bracket(*value) != bracket(literal)) {
    if (literal.type() == Type::kMaxKey) return op.starts_with("$lt");
    if (literal.type() == Type::kMinKey) return op.starts_with("$gt");
    return value == nullptr && literal.is_null() && takes_equal;
  }
  if (*value == literal) return takes_equal;
  return !is_nan(*value) && !is_nan(literal) &&
         op.starts_with(std::is_lt(compare(*value, literal)) ? "$lt" : "$gt");
}

bool has_bits(const Value& value, std::string_view op, const Value& mask) {
  const Result<int64_t> number = value.get<int64_t>();
  const Result<Binary> binary = value.get<Binary>();
  if (!number && !binary) return false;
  const auto bit_of = [](const Value& holder, uint64_t bit) {
    if (holder.is_number()) {
      return (*holder.get<int64_t>() >> std::min<uint64_t>(bit, 63) & 1) != 0;
    }
    const Binary stored = *holder.get<Binary>();
    std::string bytes(stored.bytes);
    if (stored.subtype == 2) {
      bytes.insert(0, internal::to_bytes(bytes.size()).data(), 4);
    }
    return bit / 8 < bytes.size() && (bytes[bit / 8] >> bit % 8 & 1) != 0;
  };
  std::vector<bool> as_wanted;
  const auto look_at = [&](uint64_t bit) {
    as_wanted.push_back(bit_of(value, bit) == op.ends_with("Set"));
  };
  for (const Value& position : mask.elements()) {
    look_at(*position.get<uint64_t>());
  }
  const size_t width =
      mask.is_binary() ? mask.get<Binary>()->bytes.size() * 8 + 32 : 63;
  for (uint64_t bit = 0; bit < width && !mask.is_array(); ++bit) {
    if (bit_of(mask, bit)) look_at(bit);
  }
  return op.starts_with("$bitsAll") ? std::ranges::count(as_wanted, false) == 0
                                    : std::ranges::count(as_wanted, true) > 0;
}

bool has_operators(const Value& value) {
  return value.is_object() && !value.empty() &&
         value.members().front().key.starts_with('$');
}

// The values that a path leads to, or one element by itself.
struct Subject {
  bool any(bool opens, const std::function<bool(Found)>& test) const {
    std::vector<Found> all;
    collect(start, parts, opens && is_path, all);
    return std::ranges::any_of(all, test);
  }

  Found start;
  Parts parts;
  bool is_path;
};

bool passes_all(const Value& operators, const Subject& subject);

bool matches_element(const Value& condition, const Value& element) {
  const bool is_about_element =
      has_operators(condition) &&
      !absl::StrContains("$and $or $nor", condition.members().front().key);
  if (is_about_element) return passes_all(condition, {&element, {}, false});
  return (element.is_object() || element.is_array()) &&
         passes_plainly(condition, element);
}

// The tests that a missing value fails.
bool passes_if_there(const std::string& op, const Value& operand,
                     const Value& value) {
  if (op == "$size") return value.is_array() && operand == value.size();
  if (op == "$elemMatch") {
    return std::ranges::any_of(value.elements(), [&](const Value& element) {
      return matches_element(operand, element);
    });
  }
  return has_bits(value, op, operand);
}

bool passes_operator(const std::string& op, const Value& operand,
                     const Subject& subject) {
  const auto equals = [&](const Value& literal) {
    return has_operators(literal) ? passes_all(literal, subject)
                                  : passes_operator("$eq", literal, subject);
  };
  if (op == "$not") return !passes_all(operand, subject);
  if (op == "$ne") return !passes_operator("$eq", operand, subject);
  if (op == "$in" || op == "$nin") {
    return std::ranges::any_of(operand.elements(), equals) == (op == "$in");
  }
  if (op == "$all") {
    return !operand.empty() && std::ranges::all_of(operand.elements(), equals);
  }
  if (op == "$exists") {
    const bool wanted = !operand.is_null() && operand != false && operand != 0;
    return subject.any(true, [](Found value) { return value != nullptr; }) ==
           wanted;
  }
  if (op == "$size" || op == "$elemMatch" || op.starts_with("$bits")) {
    return subject.any(op.starts_with("$bits"), [&](Found value) {
      return value != nullptr && passes_if_there(op, operand, *value);
    });
  }
  return subject.any(true,
                     [&](Found value) { return compares(value, op, operand); });
}

bool passes_all(const Value& operators, const Subject& subject) {
  return std::ranges::all_of(
      operators.members(), [&](const Value::Member& member) {
        return passes_operator(member.key, member.value, subject);
      });
}

}  // namespace

bool passes_plainly(const Value& filter, const Value& document) {
  const auto passes = [&](const Value& part) {
    return passes_plainly(part, document);
  };
  return std::ranges::all_of(
      filter.members(), [&](const Value::Member& member) {
        const auto& [key, value] = member;
        if (key == "$and") return std::ranges::all_of(value.elements(), passes);
        if (key == "$or" || key == "$nor") {
          return std::ranges::any_of(value.elements(), passes) ==
                 (key == "$or");
        }
        const std::vector<std::string> parts = absl::StrSplit(key, '.');
        const Subject subject{child_of(document, parts[0]),
                              Parts(parts).subspan(1), true};
        return has_operators(value) ? passes_all(value, subject)
                                    : passes_operator("$eq", value, subject);
      });
}
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::fuzz
