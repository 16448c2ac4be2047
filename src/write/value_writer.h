// ValueWriter: writes sound values of any kind with one format's encoder.

#ifndef DOCPEEK_SRC_WRITE_VALUE_WRITER_H_
#define DOCPEEK_SRC_WRITE_VALUE_WRITER_H_

#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "docpeek/limits.h"
#include "src/json/extended/wrapper_writer.h"
#include "src/write/encoder.h"

namespace docpeek::internal {

// Writes values with the encoder `E`, and enforces kMaxDepth. A value that the
// format has no type for becomes its Extended JSON wrapper, such as
// {"$oid": "..."}. The methods return why a value cannot be written, or null.
template <Encoder E>
class ValueWriter {
 public:
  static constexpr bool kIsBson = E::kFormat == Format::kBson;

  ValueWriter(RecordBuffer& out, const WriteOptions& options)
      : encoder_(out, options),
        mode_(options.mode),
        wrappers_{*this},
        wrapper_writer_(wrappers_, options.mode) {}
  ValueWriter(const ValueWriter&) = delete;
  ValueWriter& operator=(const ValueWriter&) = delete;
  ~ValueWriter() = default;

  E& encoder() { return encoder_; }

  DOCPEEK_INLINE const Cause* begin(Kind container,
                                    Kind children = Kind::kError) {
    return encoder_.depth() == kMaxDepth ? &kTooDeep
                                         : encoder_.begin(container, children);
  }

  // Writes any scalar but a string or code with a scope.
  DOCPEEK_INLINE const Cause* scalar(const Node& value) {
    ABSL_ASSERT(!is_string(value.kind()) && !is_container(value.kind()) &&
                value.kind() != Kind::kCodeWithScope);
    if (is_integer(value.kind()) || is_float(value.kind())) {
      return encoder_.number(value);
    }
    if (value.kind() <= Kind::kTrue) return encoder_.constant(value.kind());
    if constexpr (kIsBson) {
      return encoder_.special(value);
    } else {
      return outcome(wrapper_writer_.bson_value(value));
    }
  }

  // Writes a string or one of the commonest scalars, which need not be sound,
  // with the calls of a QuickEncoder. For any other value it writes nothing,
  // and returns false.
  DOCPEEK_INLINE bool try_scalar(const Node& value, const TextScanner& scanner)
    requires QuickEncoder<E>
  {
    if (is_string(value.kind())) {
      return encoder_.try_text(value.bytes(), scanner);
    }
    if (value.kind() <= Kind::kTrue) {
      return encoder_.constant(value.kind()) == nullptr;
    }
    if (is_number(value.kind())) return encoder_.try_number(value);
    if (mode_ == JsonMode::kPlain || encoder_.depth() == kMaxDepth) {
      return false;
    }
    if (value.kind() == Kind::kObjectId) {
      encoder_.wrapped_word("$oid", [&](char* out) DOCPEEK_INLINE_LAMBDA {
        return write_object_id(out, value.bytes());
      });
      return true;
    }
    const DateTime time{value.load<int64_t>()};
    if (value.kind() != Kind::kDateTime || mode_ != JsonMode::kRelaxed ||
        !has_relaxed_date_text(time)) {
      return false;
    }
    encoder_.wrapped_word(
        "$date", [&](char* out) { return write_date(out, time.milliseconds); });
    return true;
  }

  // Writes code and opens its scope. The caller writes the scope's members, and
  // then calls end_code_with_scope().
  const Cause* begin_code_with_scope(std::string_view source) {
    if constexpr (kIsBson) {
      return encoder_.depth() == kMaxDepth
                 ? &kTooDeep
                 : encoder_.begin_code_with_scope(source);
    } else {
      return outcome(wrapper_writer_.begin_code_with_scope(source));
    }
  }
  const Cause* end_code_with_scope() {
    if constexpr (!kIsBson) encoder_.end();
    return encoder_.end();
  }

 private:
  // The JsonOutput through which the WrapperWriter reaches the encoder. It
  // keeps the first cause of error, and writes nothing after it.
  struct Wrappers {
    void begin_object() {
      unless_failed([&] { return self.begin(Kind::kObject); });
    }
    void end_object() {
      unless_failed([&] { return self.encoder_.end(); });
    }
    void name(std::string_view key) {
      unless_failed([&] { return self.encoder_.key(key); });
    }
    void word(std::string_view word) {
      unless_failed([&] { return self.encoder_.text(word); });
    }
    Fault text(std::string_view text) {
      word(text);
      return {};
    }
    void literal(std::string_view text) {
      unless_failed([&] {
        if (text == "null" || text == "true") {
          return self.encoder_.constant(text == "null" ? Kind::kNull
                                                       : Kind::kTrue);
        }
        const bool is_whole =
            text.find_first_of(".E") == std::string_view::npos;
        return self.encoder_.number(
            Node::of(is_whole ? Kind::kIntegerText : Kind::kFloatText, text));
      });
    }

    template <class Step>
    void unless_failed(const Step& step) {
      if (cause == nullptr) cause = step();
    }

    ValueWriter& self;
    const Cause* cause = nullptr;
  };

  const Cause* outcome(Fault fault) {
    const Cause* const cause = std::exchange(wrappers_.cause, nullptr);
    return fault ? fault.cause : cause;
  }

  E encoder_;
  JsonMode mode_;
  Wrappers wrappers_;
  WrapperWriter<Wrappers> wrapper_writer_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_VALUE_WRITER_H_
