#include "src/query/mongo/values/context.h"

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/validate.h"
#include "docpeek/writer.h"
#include "src/core/value/text_words.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"
#include "src/query/quick_compare.h"
#include "src/write/encoder.h"

namespace docpeek::internal::mongo {
namespace {

// clang-format off
constexpr Cause kOverBudget{ErrorCode::kTooLarge, "the query multiplies its work beyond the budget for input of this size"};
constexpr Cause kValueTooLarge{ErrorCode::kTooLarge, "a value exceeds max_value_size"};
constexpr Cause kTooMuchComputed{ErrorCode::kTooLarge, "the values computed from one record exceed four times max_value_size"};
constexpr Cause kTooMuchHeld{ErrorCode::kTooLarge, "what the stage must hold at once exceeds four times max_value_size"};
constexpr Cause kNestedTooDeep{ErrorCode::kTooDeep, "a path of the query passes through more than 200 nested arrays"};
// clang-format on

}  // namespace

Context::Context(docpeek::mongo::Options options)
    : options_(std::move(options)) {
  options_.max_value_size = std::min(options_.max_value_size, kLargestValue);
}

Node Context::fail(const Error& error) {
  if (ok()) operand_type_ = {};
  meter_.fail(error);
  return missing();
}

Node Context::refuse(const char* reason) {
  return fail(Cause{ErrorCode::kBadOperand, reason});
}

Node Context::refuse_type(const char* reason, const Node& operand) {
  if (ok()) {
    refuse(reason);
    operand_type_ = type_name(operand);
  }
  return missing();
}

bool Context::fail_over_budget() {
  fail(kOverBudget);
  return false;
}

void Context::fail_for_room(size_t size) {
  fail(size > options_.max_value_size ? kValueTooLarge : kTooMuchComputed);
}

bool Context::may_hold(size_t size) {
  if (size / 4 > options_.max_value_size) fail(kTooMuchHeld);
  return ok();
}

Node Context::load_other(Node stored) {
  if (!stored.ok()) {
    return stored.error().is_absent() ? missing() : fail(stored.error());
  }
  if (is_number(stored.kind())) return load_number(stored);
  if (stored.kind() == Kind::kObject) return load_wrapper(stored);
  if (stored.kind() == Kind::kBareText) stored.set_kind(Kind::kText);
  if (!is_escaped_text(stored.kind())) return stored;
  std::string_view text;
  if (const Fault fault = decode_for_order(stored, scratch_, text)) {
    return fail(stored.origin.error(fault));
  }
  spend(stored.size() / sizeof(uint64_t));
  Node decoded = make_text(text);
  if (decoded.ok()) {
    decoded.origin =
        Origin(decoded.begin, stored.origin.offset_of(stored.begin));
  }
  return decoded;
}

Node Context::load_number(const Node& stored) {
  if (stored.kind() == Kind::kFloat64) return stored;
  int64_t whole = 0;
  if (!read_small_integer(stored, whole)) {
    if (double real = 0;
        is_float(stored.kind()) && read_short_float(stored, real)) {
      return make(Kind::kFloat64, real);
    }
    if (const Fault fault = check_scalar(stored)) {
      return fail(stored.origin.error(fault));
    }
    spend(stored.size());
    if (is_float(stored.kind())) {
      const std::optional<double> real = to_stored_double(stored);
      return real ? make(Kind::kFloat64, *real) : stored;
    }
    const std::optional<int64_t> fitting = exact_int64(stored);
    if (!fitting) return stored;
    whole = *fitting;
  }
  return make(Number::whole(whole, prefers_int32(stored.kind())
                                       ? Number::Type::kInt32
                                       : Number::Type::kInt64));
}

Node Context::load_wrapper(const Node& object) {
  const size_t read_before = wrapper_reader_.bytes_read();
  const Node value = wrapper_reader_.resolve(object);
  spend((wrapper_reader_.bytes_read() - read_before) / sizeof(uint64_t));
  if (value.kind() == Kind::kObject) return object;
  if (value.kind() != Kind::kCodeWithScope) {
    if (!charge_for_value(value.size())) return missing();
    Node copy =
        Node::of(value.kind(), arena_.copy(value.bytes()), value.detail());
    copy.origin = Origin(copy.begin, object.origin.offset_of(object.start()));
    return copy;
  }
  // WrapperReader omits the scope of code, so such a value is converted to
  // BSON.
  scratch_.clear();
  const auto builder = Builder::make(Format::kBson, scratch_,
                                     {.invalid_utf8 = options_.invalid_utf8});
  builder->begin(Kind::kObject, Kind::kError);
  builder->key(Node::of(Kind::kText, ""));
  const Error error = builder->embed(object, {});
  builder->end(/*is_array=*/false);
  if (!builder->finish().ok()) {
    return error.ok() ? fail(kValueTooLarge) : fail(error);
  }
  if (!charge_for_value(scratch_.size())) return missing();
  return NodeAccess::node(BsonView(arena_.copy(scratch_))[""]);
}

Node Context::valid_utf8(const Node& text) {
  if (!spend_bytes(text.size())) return missing();
  if (is_all_ascii(text.bytes())) return text;
  const Fault fault = check_text(text.bytes());
  if (!fault) return text;
  if (options_.invalid_utf8 == InvalidUtf8::kError) {
    return fail(text.origin.error(fault));
  }
  scratch_.clear();
  for (Reader in = text.reader(); !in.empty();) {
    const char32_t c = read_utf8(in);
    scratch_ += Utf8Character(c == kNotUtf8 ? kReplacementCharacter : c).text();
  }
  return make_text(scratch_);
}

Node Context::find_end(Node value) {
  const Result<size_t> size = Navigator<AnyFormat>::byte_size(value);
  if (!size) return fail(size.error());
  spend_bytes(*size);
  Node closed = value;
  closed.end = value.start() + *size;
  closed.set_framing(Framing::kWhole);
  return closed;
}

Node Context::validated(const Node& value) {
  const Node closed = with_known_end(value);
  if (is_missing(closed) || !charge_for_value(closed.size())) return missing();
  const Error damage = damage_in(closed);
  return damage.ok() ? closed : fail(damage);
}

Error Context::damage_in(const Node& value) const {
  if (has_fixed_width(value.kind()) ||
      (value.kind() == Kind::kText && is_all_ascii(value.bytes()))) {
    return {};
  }
  const auto view = NodeAccess::wrap<AnyView>(value);
  return options_.invalid_utf8 == InvalidUtf8::kError
             ? validate(view).error()
             : validate_except_utf8(view).error();
}

bool Context::save_validated(const Node& value, std::string& out) {
  const Node valid = validated(value);
  if (valid.ok()) save(valid, out);
  return valid.ok();
}

Node Context::compact(const Node& container, const Arena::Mark& mark) {
  if (is_missing(container)) return container;
  scratch_.clear();
  save(container, scratch_);
  arena_.rewind(mark);
  return restore(arena_.copy(scratch_));
}

Node Context::make_text(std::string_view text) {
  return charge_for_value(text.size())
             ? Node::of(Kind::kText, arena_.copy(text))
             : missing();
}

std::weak_ordering Context::compare(const Node& a, const Node& b) {
  if (a.kind() == Kind::kText && b.kind() == Kind::kText) {
    spend_bytes(std::min(a.size(), b.size()));
    return a.bytes() <=> b.bytes();
  }
  if (int64_t x = 0, y = 0;
      read_small_integer(a, x) && read_small_integer(b, y)) {
    return x <=> y;
  }
  if (a.kind() == Kind::kFloat64 && b.kind() == Kind::kFloat64) {
    if (a.load<double>() < b.load<double>()) return std::weak_ordering::less;
    if (a.load<double>() > b.load<double>()) return std::weak_ordering::greater;
  }
  if (a.kind() == b.kind() && is_date_or_id(a.kind())) {
    return order_dates_or_ids(a.kind(), a.bytes(), b.bytes());
  }
  const Node undefined = Node::of(Kind::kUndefined, "");
  const Order outcome = compare_rounded(is_missing(a) ? undefined : a,
                                        is_missing(b) ? undefined : b);
  if (!outcome.error.ok()) fail(outcome.error);
  spend(outcome.work);
  return outcome.order;
}

void Nesting::fail_too_deep() { context_.fail(kNestedTooDeep); }

}  // namespace docpeek::internal::mongo
