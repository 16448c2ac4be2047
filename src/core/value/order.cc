#include "docpeek/internal/value/order.h"

#include <array>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "absl/hash/hash.h"
#include "docpeek/internal/formats/bson/policy.h"
#include "src/core/value/exact_number.h"
#include "src/core/value/order_key.h"
#include "src/core/value/rank.h"
#include "src/core/value/regex_options.h"
#include "src/core/value/stored_items.h"

namespace docpeek::internal {
namespace {

Rank rank_of(const ItemStream& item) {
  return item.at_close() ? Rank::kClose : internal::rank_of(item.value());
}

// What orders and hashes an item among those of its rank, unless it is a
// number: `number` first, and then `bytes`.
struct SortKey {
  uint64_t number = 0;
  std::string_view bytes = {};

  friend std::strong_ordering operator<=>(const SortKey&,
                                          const SortKey&) = default;
};

SortKey sort_key(const ItemStream& item, Rank rank, std::string& scratch) {
  constexpr uint64_t kSignBit = uint64_t{1} << 63;
  const Node& value = item.value();
  switch (rank) {
    case Rank::kDamage:
      return {reinterpret_cast<uintptr_t>(value.begin)};
    case Rank::kText:
      return {0, item.text()};
    case Rank::kBinary: {
      // MongoDB counts the inner length that the old subtype has.
      const uint64_t size =
          value.size() +
          (value.detail() == bson::kOldBinary ? bson::kLengthSize : 0);
      return {size << 8 | value.detail(), value.bytes()};
    }
    case Rank::kBool:
      return {value.kind() == Kind::kTrue ? 1U : 0U};
    case Rank::kDateTime:
      return {value.load<uint64_t>() ^ kSignBit};
    case Rank::kTimestamp:
      return {value.load<uint64_t>()};
    case Rank::kObjectId:
    case Rank::kCode:
      return {0, value.bytes()};
    case Rank::kDbPointer:
      return {value.size(), value.bytes()};
    case Rank::kCodeWithScope: {
      const Node code = bson::leading_string(value);
      return {0, code.ok() ? code.bytes() : ""};
    }
    case Rank::kRegex:
      return {0, scratch = with_sorted_options(value.bytes())};
    default:
      return {};
  }
}

bool is_nan(const Node& number) {
  return std::isnan(to_floating<double>(number).value_or(0));
}

std::weak_ordering compare_items(const ItemStream& a, const ItemStream& b,
                                 uint64_t& work) {
  const Rank rank = rank_of(a);
  if (const auto order = rank <=> rank_of(b); std::is_neq(order)) return order;
  work += 1 + a.key().size() / 32;
  if (const auto order = a.key() <=> b.key(); std::is_neq(order)) return order;
  if (rank != Rank::kNumber) {
    std::array<std::string, 2> scratch;
    const SortKey first = sort_key(a, rank, scratch[0]);
    work += first.bytes.size() / 32;
    return first <=> sort_key(b, rank, scratch[1]);
  }
  const std::partial_ordering order =
      compare_numbers(a.value(), b.value(), work);
  if (std::is_lt(order)) return std::weak_ordering::less;
  if (std::is_gt(order)) return std::weak_ordering::greater;
  if (std::is_eq(order)) return std::weak_ordering::equivalent;
  return is_nan(b.value()) <=> is_nan(a.value());
}

template <class... Parts>
size_t hash_parts(const Parts&... parts) {
  return absl::Hash<std::tuple<Parts...>>()({parts...});
}

// Returns `use(parts...)` for the first form that holds the number exactly: an
// Integer, a double or its digits. Equal numbers therefore take the same form.
// NaN has no parts, and each form has a different count of them.
template <class Use>
auto with_exact_form(const Node& number, const Use& use) {
  if (const Result<Integer> whole = to_integer(number)) {
    return use(whole->magnitude, whole->negative);
  }
  const double rounded = to_floating<double>(number).value_or(0);
  if (std::isnan(rounded)) return use();
  const auto bytes = to_bytes(rounded);
  uint64_t work = 0;
  if (std::is_eq(compare_numbers(
          number, Node::of(Kind::kFloat64, {bytes.data(), bytes.size()}),
          work))) {
    return use(rounded);
  }
  const ExactNumber exact = ExactNumber::of(number, work);
  return use(exact.sign, exact.exponent, std::string_view(exact.digits));
}

size_t hash_number(const Node& number) {
  return with_exact_form(
      number, [](const auto&... parts) { return hash_parts(parts...); });
}

template <class T>
void append_part(const T& part, std::string& out) {
  out.append(to_bytes(part).data(), sizeof(T));
}
void append_part(std::string_view part, std::string& out) {
  append_part(part.size(), out);
  out += part;
}

}  // namespace

Order compare_values(const Node& a, const Node& b) {
  StoredItems first(a);
  StoredItems second(b);
  return compare_streams(first, second);
}

Order compare_rounded(const Node& a, const Node& b) {
  StoredItems first(a, /*rounds_floats=*/true);
  StoredItems second(b, /*rounds_floats=*/true);
  return compare_streams(first, second);
}

Order compare_streams(ItemStream& first, ItemStream& second) {
  Order result;
  do {
    result.order = compare_items(first, second, result.work);
  } while (std::is_eq(result.order) && first.next() && second.next());
  if (!second.value().ok()) result.error = second.value().error();
  if (!first.value().ok()) result.error = first.value().error();
  return result;
}

bool equals_scalar(Node node, Kind kind, std::string_view bytes,
                   uint8_t detail) {
  return std::is_eq(compare_values(node, Node::of(kind, bytes, detail)).order);
}

size_t hash_value(const Node& node) {
  StoredItems items(node);
  return hash_stream(items);
}

size_t hash_stream(ItemStream& item) {
  std::string scratch;
  size_t hash = 0;
  do {
    const Rank rank = rank_of(item);
    const SortKey key = rank == Rank::kNumber
                            ? SortKey{hash_number(item.value())}
                            : sort_key(item, rank, scratch);
    hash = hash_parts(hash, rank, item.key(), key.number, key.bytes);
  } while (item.next());
  return hash;
}

void append_identity(const ItemStream& item, std::string& out) {
  const Rank rank = rank_of(item);
  append_part(rank, out);
  if (rank == Rank::kNumber) {
    with_exact_form(item.value(), [&](const auto&... parts) {
      append_part(uint8_t{sizeof...(parts)}, out);
      (append_part(parts, out), ...);
    });
  } else {
    std::string scratch;
    const SortKey key = sort_key(item, rank, scratch);
    append_part(key.number, out);
    append_part(key.bytes, out);
  }
}

Error append_any_order_key(Node value, OrderKey& out, FloatText floats,
                           size_t max_size) {
  StoredItems item(value, /*rounds_floats=*/floats == FloatText::kRounded);
  std::string scratch;
  bool is_root = true;
  do {
    const Rank rank = rank_of(item);
    if (rank == Rank::kDamage) return item.value().error();
    out.put_rank(rank);
    if (rank == Rank::kClose) continue;
    if (!std::exchange(is_root, false)) out.put_text(item.key());
    if (rank == Rank::kNumber) {
      out.put_number(item.value());
    } else {
      const SortKey key = sort_key(item, rank, scratch);
      if (rank > Rank::kArray) out.put_word(key.number);
      if (rank == Rank::kText || rank > Rank::kArray) {
        out.put_text(key.bytes.substr(0, max_size));
      }
    }
  } while (out.size() <= max_size && item.next());
  return {};
}

Type logical_type(Node node) {
  return type_of(WrapperReader().resolve(node).kind());
}

}  // namespace docpeek::internal
