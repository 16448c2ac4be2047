#include "src/column/column_decoder.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/limits.h"

namespace docpeek::internal::column {
namespace {

constexpr uint8_t kFirstWords = 0x80;
constexpr uint8_t kObjectsWithWholeArrays = 0xF0;
constexpr uint8_t kArrays = 0xF2;

// clang-format off
constexpr Cause kNoEnd{ErrorCode::kMalformed, "a compressed column ends too soon"};
constexpr Cause kPastEnd{ErrorCode::kMalformed, "more follows the end of a compressed column"};
constexpr Cause kBadControl{ErrorCode::kMalformed, "unknown control byte in a compressed column"};
constexpr Cause kValueHasKey{ErrorCode::kMalformed, "a value in a compressed column has a key"};
constexpr Cause kBadScale{ErrorCode::kMalformed, "a scale in a compressed column does not suit the value before it"};
constexpr Cause kNoObjects{ErrorCode::kMalformed, "a reference object in a compressed column has no fields, or no values follow it"};
constexpr Cause kUnevenFields{ErrorCode::kMalformed, "the fields of the objects in a compressed column have different numbers of values"};
constexpr Cause kObjectTooLarge{ErrorCode::kTooLarge, "an object in a compressed column has more than 1 GiB"};
// clang-format on

Cursor cursor_over(Reader in) {
  return Cursor::over(in, Origin(in.pos(), 0), Format::kBson);
}

Reader children_of(Cell container) {
  const std::string_view bytes = container.bytes;
  return Reader(
      bytes.substr(bson::kLengthSize, bytes.size() - bson::kEmptyDocumentSize));
}

}  // namespace

Fault read_cell(Cursor& cursor, Cell& cell) {
  const char* const start = cursor.in.pos();
  const Node value = Bson::read_value(cursor);
  if (!value.ok()) return value.fault();
  cell = {cursor.tag, {start, cursor.in.pos()}};
  return {};
}

bool ColumnDecoder::next_from_part(Cell& cell) {
  if (!steps_.empty() && !fields_[0].has_next() && in_.skip_if('\0') &&
      !end_objects()) {
    return false;
  }
  if (steps_.empty()) {
    uint8_t control = 0;
    if (!in_.peek(control)) return fail({&kNoEnd, in_.pos()});
    if (in_.skip_if('\0')) {
      return in_.empty() ? false : fail({&kPastEnd, in_.pos()});
    }
    if (control < kObjectsWithWholeArrays || control > kArrays) {
      return read_part(stream_, cell);
    }
    if (!read_reference()) return false;
  }
  if (!build_object()) return false;
  cell = last_object();
  return true;
}

// Reads a value or some words, and gives the first value of that part.
bool ColumnDecoder::read_part(DeltaStream& stream, Cell& cell) {
  const char* const start = in_.pos();
  uint8_t control = 0;
  if (!in_.read(control)) return fail({&kNoEnd, start});
  if (control == 0) return fail({&kUnevenFields, start});

  if (bson::kShapes[control].kind != Kind::kError) {
    if (!in_.skip_if('\0')) {
      return fail({in_.empty() ? &kNoEnd : &kValueHasKey, start});
    }
    Cursor cursor = cursor_over(in_);
    cursor.tag = control;
    if (const Fault fault = read_cell(cursor, cell)) return fail(fault);
    in_ = cursor.in;
    stream.restart(cell);
    return true;
  }

  const size_t scale = static_cast<uint8_t>(control - kFirstWords) / 16U;
  if (scale >= DeltaStream::kScales) return fail({&kBadControl, start});
  if (!in_.skip((control % 16U + 1) * sizeof(uint64_t))) {
    return fail({&kNoEnd, start});
  }
  if (!stream.resume({start + 1, in_.pos()}, scale)) {
    return fail({&kBadScale, start});
  }
  const Fault fault = stream.next(cell);
  return !fault || fail(fault);
}

bool ColumnDecoder::add_step(const Step& step) {
  if (steps_.size() == most_steps_) {
    if (allowance_->fields == 0) return fail({&kTooManyFields, in_.pos()});
    --allowance_->fields;
    ++most_steps_;
  }
  steps_.push_back(step);
  return true;
}

bool ColumnDecoder::read_reference() {
  const char* const start = in_.pos();
  uint8_t control = 0;
  if (!in_.read(control)) return fail({&kNoEnd, start});
  if (const Fault fault = bson::skip_document(in_)) return fail(fault);
  const Cell reference{control == kArrays ? bson::kArray : bson::kDocument,
                       {start + 1, in_.pos()}};

  stream_.restart({});
  if (!plan_steps(reference, control != kObjectsWithWholeArrays)) return false;
  if (fields_.empty() || in_.rest().starts_with('\0')) {
    return fail({&kNoObjects, start});
  }
  if (!object_) object_ = std::make_unique<std::string>();
  return true;
}

bool ColumnDecoder::plan_steps(const Cell& reference, bool opens_arrays) {
  using enum Step::Does;
  std::vector<Reader> levels = {children_of(reference)};
  if (!add_step({kOpen, reference.type})) return false;
  while (!levels.empty()) {
    Cursor cursor = cursor_over(levels.back());
    if (!Bson::advance(cursor)) {
      levels.pop_back();
      if (!add_step({steps_.back().does == kOpen ? kCloseEmpty : kClose})) {
        return false;
      }
      continue;
    }
    const Node key = Bson::read_key(cursor);
    if (!key.ok()) return fail(key.fault());
    Cell value;
    if (const Fault fault = read_cell(cursor, value)) return fail(fault);
    levels.back() = cursor.in;
    const bool opens = value.type == bson::kDocument ||
                       (value.type == bson::kArray && opens_arrays);
    if (!add_step({opens ? kOpen : kScalar, value.type, key.bytes()})) {
      return false;
    }
    if (!opens) {
      fields_.emplace_back().restart(value);
    } else if (levels.size() < kMaxDepth) {
      levels.push_back(children_of(value));
    } else {
      return fail({&kTooDeep, value.bytes.data()});
    }
  }

  return true;
}

// A container all of whose fields are missing is missing too, unless it is
// empty in the reference.
bool ColumnDecoder::build_object() {
  // The steps take time even where they write nothing.
  if (!spend(steps_.size())) return false;
  std::string& out = *object_;
  out.clear();
  DeltaStream* field = fields_.data();
  for (const Step& step : steps_) {
    if (step.does == Step::Does::kScalar) {
      Cell cell;
      if (!field->has_next()) {
        if (!read_part(*field, cell)) return false;
      } else if (const Fault fault = field->next(cell)) {
        return fail(fault);
      }
      ++field;
      if (!cell.is_missing()) append_element(step.key, cell, out);
    } else if (step.does == Step::Does::kOpen) {
      const size_t element = out.size();
      append_element(step.key, {step.type, kRoomForLength}, out);
      open_.push_back({element, out.size() - bson::kLengthSize});
    } else {
      const Open open = open_.back();
      open_.pop_back();
      if (step.does == Step::Does::kClose &&
          out.size() == open.length + bson::kLengthSize) {
        out.resize(open.element);
      } else {
        close_document(open.length, out);
      }
    }
  }
  return out.size() <= kLargestBuilt || fail({&kObjectTooLarge, in_.pos()});
}

// Differences of zero may go on to repeat the last object.
bool ColumnDecoder::end_objects() {
  if (std::ranges::any_of(fields_, &DeltaStream::has_next)) {
    return fail({&kUnevenFields, in_.pos() - 1});
  }
  steps_.clear();
  fields_.clear();
  stream_.restart(last_object());
  return true;
}

Cell ColumnDecoder::last_object() const {
  const std::string_view element = *object_;
  if (element.empty()) return {};
  return {static_cast<uint8_t>(element[0]), element.substr(2)};
}

}  // namespace docpeek::internal::column
