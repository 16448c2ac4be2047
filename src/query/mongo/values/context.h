// Context: what one thread needs while it evaluates a query on a document.
//
// Values are nodes. One that is stored stays where it lies, and one that is
// computed lies in the context's arena. The first error is kept; the function
// that meets it returns missing(), and from then on spend() returns false,
// which ends every loop.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_CONTEXT_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_CONTEXT_H_

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/mongo.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"
#include "src/query/step_meter.h"
#include "src/spill/arena.h"

namespace docpeek::internal::mongo {

class Context {
 public:
  explicit Context(docpeek::mongo::Options options);

  const docpeek::mongo::Options& options() const { return options_; }
  Arena& arena() { return arena_; }
  // A buffer that any call on the context may overwrite, except make_text().
  std::string& scratch() { return scratch_; }

  // Forgets the last record's values and error, and grants the budget for this
  // one.
  DOCPEEK_INLINE void begin(const Node& record) {
    arena_.clear();
    grant_steps_for(record.size());
    record_offset_ = record.origin.offset_of(record.start());
    meter_.clear_error();
  }
  // Sets the budget to that of an input of this many bytes.
  DOCPEEK_INLINE void grant_steps_for(uint64_t bytes) {
    meter_.grant(options_.budget.base_steps, options_.budget.steps_per_byte,
                 bytes);
  }
  uint64_t steps_left() const { return meter_.steps_left(); }
  // Adds the steps that this many more bytes of input are worth.
  DOCPEEK_INLINE void grant_more_steps_for(uint64_t bytes) {
    if (ok()) meter_.grant(steps_left(), options_.budget.steps_per_byte, bytes);
  }
  // Sets how many steps are left, and returns how many were.
  uint64_t exchange_steps(uint64_t steps) {
    return meter_.exchange_steps(steps);
  }

  bool ok() const { return meter_.ok(); }
  const Error& error() const { return meter_.error(); }
  // The type of the operand that the error is about, or nothing.
  std::string_view operand_type() const { return operand_type_; }

  // fail() and refuse() record an error, unless there is one, and return
  // missing().
  Node fail(const Error& error);
  Node fail(const Cause& cause) { return fail(cause.at(record_offset_)); }
  // Fails with kBadOperand. `reason` must have static storage.
  Node refuse(const char* reason);
  // Fails as refuse() does, and has the message name the type of `operand`.
  Node refuse_type(const char* reason, const Node& operand);

  // Returns whether the evaluation may go on.
  DOCPEEK_INLINE bool spend(uint64_t steps) {
    return meter_.try_spend(steps) || fail_over_budget();
  }
  DOCPEEK_INLINE bool spend_bytes(size_t bytes) {
    return spend(StepMeter::steps_to_read(bytes));
  }
  // Returns whether a value of this size may be made, and fails if not.
  DOCPEEK_INLINE bool has_room_for(size_t size) {
    const size_t limit = options_.max_value_size;
    if (size > limit || (arena_.size() + size) / 4 > limit) [[unlikely]] {
      fail_for_room(size);
    }
    return ok();
  }
  // Checks has_room_for(), and charges for copying the value. Copying is
  // quicker than comparing, so it costs a quarter as much.
  DOCPEEK_INLINE bool charge_for_value(size_t size) {
    return has_room_for(size) && spend_bytes(size / 4);
  }

  // Returns what a stored value is, in the kinds that BSON has: with its
  // wrapper read, its text decoded, and its number of the type that a
  // conversion to BSON gives it. A container stays as it is, and so does a
  // number that BSON cannot hold. An absent value becomes missing(), and damage
  // an error.
  DOCPEEK_INLINE Node load(const Node& stored) {
    if (stored.ok() &&
        (stored.format() == Format::kBson || stored.kind() == Kind::kText)) {
      return stored.copy();
    }
    return load_other(stored.copy()).copy();
  }
  // Returns whether something other than a value may hold this many bytes of
  // values in memory, and fails if not.
  bool may_hold(size_t size);

  // Returns loaded text as UTF-8. Other bytes are an error, or become U+FFFD if
  // the options say so.
  Node valid_utf8(const Node& text);
  // Returns `value` with its end found, if it is open-ended.
  DOCPEEK_INLINE Node with_known_end(const Node& value) {
    return value.open_ended() ? find_end(value.copy()).copy() : value.copy();
  }
  // Returns a loaded value with its end found, if it is valid and small enough
  // to keep. Otherwise it returns missing().
  Node validated(const Node& value);
  // Returns the damage that validated() would fail with, or OK. The value must
  // not be open-ended.
  Error damage_in(const Node& value) const;
  // Appends validated(value) to `out`, as save() does, unless that is missing.
  bool save_validated(const Node& value, std::string& out);

  template <class T>
  DOCPEEK_INLINE Node make(Kind kind, T bits) {
    return Node::of(kind, arena_.copy({to_bytes(bits).data(), sizeof(T)}));
  }
  DOCPEEK_INLINE Node make(const Number& number) {
    switch (number.type) {
      case Number::Type::kInt32:
        return make(Kind::kInt32, static_cast<int32_t>(number.integer));
      case Number::Type::kInt64:
        return make(Kind::kInt64, number.integer);
      case Number::Type::kDouble:
        return make(Kind::kFloat64, number.real);
      case Number::Type::kDecimal:
        break;
    }
    return make(Kind::kDecimal128, number.decimal.bits);
  }
  Node make_int32(int64_t value) { return make(Number::whole(value)); }
  Node make_text(std::string_view text);

  // Frees all that the arena has given out since `mark` except `container`,
  // which is moved and returned.
  Node compact(const Node& container, const Arena::Mark& mark);

  // Returns a loaded value as a term of a sum, or nullopt if it is no number. A
  // number that is too long for arithmetic is an error.
  DOCPEEK_INLINE std::optional<Number> term_of_sum(const Node& value) {
    std::optional<Number> term = Number::of(value);
    if (!term && is_number(value.kind())) {
      refuse("a number is beyond the range or the digits of BSON's types");
    }
    return term;
  }

  // Orders two loaded values. A missing one equals undefined.
  std::weak_ordering compare(const Node& a, const Node& b);
  // Appends the key by which a loaded value sorts, and equals others.
  DOCPEEK_INLINE void append_key(const Node& value, OrderKey& key) {
    const size_t before = key.size();
    if (const Error error = key.append(value); !error.ok()) fail(error);
    spend(1 + (key.size() - before) / sizeof(uint64_t));
  }

 private:
  friend class Nesting;

  bool fail_over_budget();
  void fail_for_room(size_t size);
  Node find_end(Node value);
  Node load_other(Node stored);
  Node load_number(const Node& stored);
  Node load_wrapper(const Node& object);

  docpeek::mongo::Options options_;
  Arena arena_;
  StepMeter meter_;
  size_t record_offset_ = 0;
  size_t depth_ = 0;
  std::string_view operand_type_;
  WrapperReader wrapper_reader_;
  std::string scratch_;
};

// Counts one level of a recursion whose depth the data decides. Past
// kMaxNesting levels it fails the context, which ends the loops that would go
// deeper.
class Nesting {
 public:
  explicit Nesting(Context& context) : context_(context) {
    if (++context.depth_ > docpeek::mongo::kMaxNesting) fail_too_deep();
  }
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --context_.depth_; }

 private:
  void fail_too_deep();

  Context& context_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_CONTEXT_H_
