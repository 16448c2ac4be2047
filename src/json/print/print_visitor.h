// PrintVisitor: the Visitor that prints what it is shown as JSON.

#ifndef DOCPEEK_SRC_JSON_PRINT_PRINT_VISITOR_H_
#define DOCPEEK_SRC_JSON_PRINT_PRINT_VISITOR_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/json/extended/digits.h"
#include "src/json/extended/wrapper_writer.h"
#include "src/json/print/formatter.h"

namespace docpeek::internal {

inline constexpr Cause kSinkFailed{ErrorCode::kTruncated, "the sink failed"};

// Writes null, false or true, and returns the end of the text.
DOCPEEK_INLINE char* write_constant(Kind kind, char* out) {
  static constexpr std::array<std::array<char, 8>, 4> kWords = {
      {{}, {"null"}, {"false"}, {"true"}}};
  std::memcpy(out, kWords[static_cast<size_t>(kind) % kWords.size()].data(),
              kWords[0].size());
  return out + (kind == Kind::kFalse ? 5 : 4);
}

// The fast path of WrapperWriter::number(), for the commonest numbers.
// Returns the end of the text, or null for a number that it does not handle.
DOCPEEK_INLINE char* write_number(const Node& value, const TextScanner& scanner,
                                  char* out) {
  switch (value.kind()) {
    case Kind::kInt32:
      return write_integer(out, value.load<int32_t>());
    case Kind::kInt64:
      return write_integer(out, value.load<int64_t>());
    case Kind::kFloat64:
      return write_short_double(out, value.load<double>());
    case Kind::kIntegerText:
    case Kind::kFloatText:
      return scanner.copy_short_number(value.bytes(),
                                       value.kind() == Kind::kFloatText, out);
    default:
      return nullptr;
  }
}

// Prints a value as JSON. A wrapper in the input is printed as the value that
// it stands for.
template <Quotes Q>
class PrintVisitor {
 public:
  static constexpr bool kIsWorthUnrolling = true;

  PrintVisitor(OutputBuffer& out, const ToJsonOptions& options,
               TextScanner scanner)
      : out_(out),
        scanner_(scanner),
        json_(out, options, scanner),
        wrapper_writer_(json_, options.mode, options.uuid_as_text,
                        options.legacy_uuids),
        has_bare_numbers_(options.mode != JsonMode::kCanonical) {}

  // Prepares for another value, whatever became of the last.
  void restart(TextScanner scanner) {
    scanner_ = scanner;
    json_.restart(scanner);
  }

  DOCPEEK_INLINE Fault scalar(const Node& value) {
    if (is_string(value.kind())) return json_.text(value.bytes(), value.kind());
    if (value.kind() <= Kind::kTrue) {
      json_.try_literal([&](char* out) DOCPEEK_INLINE_LAMBDA {
        return write_constant(value.kind(), out);
      });
      return {};
    }
    if (value.kind() == Kind::kObjectId) {
      wrapper_writer_.object_id(value.bytes());
      return {};
    }
    if (has_bare_numbers_ &&
        json_.try_literal([&](char* out) DOCPEEK_INLINE_LAMBDA {
          return write_number(value, scanner_, out);
        })) {
      return {};
    }
    return other_scalar(value.copy());
  }

  DOCPEEK_INLINE Fault open(const Node& container) {
    if (!out_.status().ok()) [[unlikely]] {
      return {&kSinkFailed, container.start()};
    }
    if (container.kind() == Kind::kCodeWithScope) {
      const Node source = bson::leading_string(container.copy());
      return source.ok() ? wrapper_writer_.begin_code_with_scope(source.bytes())
                         : source.fault();
    }
    if (is_array(container.kind())) {
      json_.begin_array();
    } else {
      json_.begin_object();
    }
    return {};
  }

  DOCPEEK_INLINE Fault key(const Node& key) {
    return is_integer(key.kind()) ? integer_key(key.copy())
                                  : json_.key(key.bytes(), key.kind());
  }

  Error whole(const Node& value) { return walk(value, *this); }
  WrapperReader& wrapper_reader() { return wrapper_reader_; }

  DOCPEEK_INLINE void close(Kind container) {
    if (container == Kind::kCodeWithScope) {
      wrapper_writer_.end_code_with_scope();
    } else if (is_array(container)) {
      json_.end_array();
    } else {
      json_.end_object();
    }
  }

 private:
  DOCPEEK_OUTLINE Fault other_scalar(const Node& value) {
    return is_integer(value.kind()) || is_float(value.kind())
               ? wrapper_writer_.number(value)
               : wrapper_writer_.bson_value(value);
  }

  DOCPEEK_OUTLINE Fault integer_key(Node key) {
    json_.name(to_integer(key)->to_string());
    return {};
  }

  const OutputBuffer& out_;
  TextScanner scanner_;
  JsonFormatter<Q> json_;
  WrapperWriter<JsonFormatter<Q>> wrapper_writer_;
  WrapperReader wrapper_reader_;
  bool has_bare_numbers_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PRINT_PRINT_VISITOR_H_
