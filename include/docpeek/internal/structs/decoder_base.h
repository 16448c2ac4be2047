// DecoderBase: the part of a Decoder that does not depend on C++ types.

#ifndef DOCPEEK_INTERNAL_STRUCTS_DECODER_BASE_H_
#define DOCPEEK_INTERNAL_STRUCTS_DECODER_BASE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "docpeek/internal/lookup/navigator.h"
#include "docpeek/internal/structs/error_with_path.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/internal/wire/children.h"
#include "docpeek/mapping.h"
#include "docpeek/validate.h"

namespace docpeek::internal::structs {

// Steps through containers within the limits of DecodeOptions, and keeps the
// first error. A method that returns bool returns false after recording an
// error, unless it only answers a question.
template <WireFormat F>
class DecoderBase {
 public:
  explicit DecoderBase(const DecodeOptions& options)
      : options_(options),
        levels_left_(std::min(options.limits.max_depth, kMaxDepth)) {}

  const ErrorWithPath& first_error() const { return error_; }

 protected:
  bool begin_record(const Node& root) {
    if (options_.limits.max_record_size == Limits::kUnlimited) return true;
    const Result<size_t> size = Navigator<F>::byte_size(root);
    if (!size && size.error().code != ErrorCode::kNoBytes) {
      return error_.set(size.error());
    }
    return size.value_or(size_t{0}) <= options_.limits.max_record_size ||
           refuse(root, kRecordTooLarge);
  }

  DOCPEEK_INLINE bool end_record(const Node& root) {
    if (!F::kCounted || root.framing() != Framing::kOpenEndedDocument) {
      return true;
    }
    Cursor cursor = Cursor::inside(root, F::kFormat);
    return pass(cursor, root) &&
           check(cursor, Navigator<F>::expect_end(cursor.in));
  }

  DOCPEEK_INLINE bool descend(const Node& container) {
    return ABSL_PREDICT_TRUE(levels_left_-- > 0) || refuse(container, kTooDeep);
  }

  bool has_levels_left() const { return levels_left_ > 0; }

  // Leaves a container that descend() entered. `cursor` must be past the
  // container's last child.
  DOCPEEK_INLINE bool ascend(const Node& container, const Cursor& cursor) {
    ++levels_left_;
    return note_end(container, cursor.in.pos());
  }

  DOCPEEK_INLINE bool note_end(const Node& container, const char* end) {
    if (F::kCounted) last_container_ = {container.begin, end};
    return true;
  }

  // Moves the cursor past a value that has just been decoded. If decoding found
  // the end of an open-ended container, that end is used, to save a second
  // walk.
  DOCPEEK_INLINE bool pass(Cursor& cursor, const Node& value) {
    if (!F::kCounted || !value.open_ended()) return true;
    if (last_container_.first != value.begin) {
      return check(cursor, move_past<F>(cursor, value));
    }
    cursor.in.resume_at(last_container_.second);
    return true;
  }

  DOCPEEK_INLINE bool check(const Cursor& cursor, Fault fault) {
    return ABSL_PREDICT_TRUE(!fault) || error_.set(cursor.origin.error(fault));
  }

  DOCPEEK_INLINE bool within_count(const Node& container, uint64_t children) {
    return ABSL_PREDICT_TRUE(children <= options_.limits.max_container_size) ||
           refuse(container, kContainerTooLarge);
  }

  DOCPEEK_INLINE bool within_size(const Node& text) {
    return ABSL_PREDICT_TRUE(!text.ok() || is_container(text.kind()) ||
                             text.size() <= options_.limits.max_string_size) ||
           refuse(text, kStringTooLarge);
  }

  // Checks the limits on a value that is taken whole, and so is not checked
  // child by child.
  bool within_limits(const Node& value) {
    Limits limits = options_.limits;
    if (limits.max_depth >= kMaxDepth &&
        limits.max_string_size == Limits::kUnlimited &&
        limits.max_container_size == Limits::kUnlimited) {
      return true;
    }
    limits.max_depth = levels_left_;
    const Result<void> valid =
        validate_except_utf8(NodeAccess::wrap<AnyView>(value), limits);
    return valid || error_.set(valid.error());
  }

  DOCPEEK_OUTLINE bool refuse(Node value, const Cause& cause) {
    return error_.set(value.ok() ? value.error(cause) : value.error());
  }

  // Calls `read(element, index)` for each element of `array`, and sets `count`
  // to their number. On an error in an element, adds its index to the path.
  template <class Read>
  DOCPEEK_INLINE bool each_element(const Node& array, size_t& count,
                                   const Read& read) {
    if (!is_array(array.kind())) return error_.set(array, kNotArray);
    Cursor cursor = enter<F>(array);
    if (!descend(array) || !within_count(array, cursor.left)) return false;
    count = 0;
    for (Node element{}; read_element<F>(cursor, element); ++count) {
      if (!within_count(array, count + 1)) return false;
      if (!read(element, count) || !pass(cursor, element)) {
        return error_.in_element(count);
      }
    }
    return ascend(array, cursor);
  }

  // Calls `read(key, value)` for each member of `object`. On an error in a
  // member, adds its key to the path.
  template <class Read>
  bool each_member(const Node& object, const Read& read) {
    if (!is_object(object.kind())) return error_.set(object, kNotObject);
    Cursor cursor = F::enter(object);
    if (!descend(object) || !within_count(object, cursor.left)) return false;
    size_t count = 0;
    for (Node key{}, value{}; read_member<F>(cursor, key, value);) {
      if (!within_count(object, ++count) || !within_size(key)) return false;
      if (!read(key, value) || !pass(cursor, value)) {
        return error_.in_member(key);
      }
    }
    return ascend(object, cursor);
  }

  // Returns what `value` is, as WrapperReader::resolve() does.
  Node unwrapped(const Node& value) {
    return may_be_wrapper<F>(value) ? wrapper_reader_.resolve(value) : value;
  }

  const DecodeOptions& options() const { return options_; }
  ErrorWithPath& error_to_set() { return error_; }

 private:
  const DecodeOptions& options_;
  ErrorWithPath error_;
  size_t levels_left_;
  // Where the contents of the last decoded container begin and end, for pass().
  std::pair<const char*, const char*> last_container_;
  WrapperReader wrapper_reader_;
};

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_DECODER_BASE_H_
