// TranscodeVisitor: the Visitor that writes what it is shown in another format.
// A "wrapper" is an Extended JSON object such as {"$oid": "..."}.

#ifndef DOCPEEK_SRC_WRITE_TRANSCODE_VISITOR_H_
#define DOCPEEK_SRC_WRITE_TRANSCODE_VISITOR_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/lookup/parts.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/internal/write/builder.h"
#include "docpeek/validate.h"
#include "src/formats/jsonb/strict.h"
#include "src/write/normalizer.h"
#include "src/write/stack.h"
#include "src/write/value_writer.h"

namespace docpeek::internal {

inline constexpr Cause kLooksLikeWrapper{
    ErrorCode::kOutOfRange,
    "the subdocument is spelled like an Extended JSON wrapper, and would come "
    "back as another type"};

// Writes a value of any format with the encoder `E`. A valid value in E's own
// format is copied where it can be. Anything else is walked, and Extended JSON
// wrappers in it are unwrapped or kept, as the target needs.
template <Encoder E>
class TranscodeVisitor {
 public:
  static constexpr bool kIsWorthUnrolling = QuickEncoder<E>;

  // `can_grow` says whether the encoder's buffer can. If so, the commonest
  // values are written with the calls of a QuickEncoder.
  TranscodeVisitor(ValueWriter<E>& out, const WriteOptions& options,
                   bool can_grow)
      : out_(out),
        options_(options),
        can_grow_(can_grow),
        normalizer_(options.invalid_utf8) {}

  Error run(const Node& value, const EmbedOptions& source) {
    source_ = source;
    wrapper_reader_.set_lenient(source.lenient);
    start(value, Role::kPlain);
    deferred_cause_ = nullptr;
    const Error error = source.parts != nullptr
                            ? source.parts->walk(value, *this)
                            : whole(value);
    return error.ok() && deferred_cause_ != nullptr
               ? value.error(*deferred_cause_)
               : error;
  }

  // Writes code, and the members of a BSON document as its scope.
  Error code_with_scope(std::string_view code, const Node& scope) {
    if (scope.kind() != Kind::kObject) return scope.mismatch_error(kNotObject);
    const Node text = Node::of(Kind::kText, code);
    if (const Fault fault = normalizer_.text(text, false, code)) {
      return text.origin.error(fault);
    }
    if (const Cause* cause = out_.begin_code_with_scope(code)) {
      return scope.error(*cause);
    }
    source_ = {};
    start(scope, Role::kCodeWrapper);
    if (const Error error = walk(scope, *this); !error.ok()) return error;
    const Cause* const cause = out_.end_code_with_scope();
    return cause != nullptr ? scope.error(*cause) : Error();
  }

  Error whole(const Node& value) {
    if (!can_copy(value)) return walk(value, *this);
    const Cause* const cause = out_.encoder().copy(value);
    return cause != nullptr ? value.error(*cause) : Error();
  }

  DOCPEEK_INLINE Fault scalar(const Node& value) {
    if constexpr (QuickEncoder<E>) {
      if (level_.is_quick && out_.try_scalar(value, scanner_)) [[likely]] {
        return {};
      }
    }
    return plain_scalar(value.copy());
  }

  DOCPEEK_INLINE Fault key(const Node& key) {
    if constexpr (QuickEncoder<E>) {
      if (level_.is_quick && is_string(key.kind()) &&
          out_.encoder().try_key(key.bytes(), scanner_)) [[likely]] {
        return {};
      }
    }
    return plain_key(key.copy());
  }

  DOCPEEK_INLINE Fault open(const Node& container) {
    if (level_.role == Role::kPlain && container.kind() == Kind::kObject &&
        !begins_like_wrapper(container)) [[likely]] {
      return enter(Role::kPlain, container, out_.begin(Kind::kObject));
    }
    return open_any(container.copy());
  }

  DOCPEEK_INLINE void close(Kind /*container*/) {
    const Cause* cause = nullptr;
    if (role() == Role::kPlain || role() == Role::kKeptWrapper) [[likely]] {
      cause = out_.encoder().end();
    } else if (role() == Role::kCode || role() == Role::kCodeWrapper) {
      cause = out_.end_code_with_scope();
    }
    if (cause != nullptr) deferred_cause_ = cause;
    level_ = parents_.top();
    parents_.pop();
  }

  static bool skips_elements(const Node& array) {
    return is_written_in_bulk(array);
  }

 private:
  // What an open container of the source has become.
  enum class Role : uint8_t {
    kPlain,
    kKeptWrapper,  // Written as it is, with what is in it.
    kCode,         // BSON's code with a scope.
    kScope,        // The object in a kCodeWrapper.
    // The children of a kCodeWrapper or a kAlreadyWritten are not written,
    // apart from the kScope in the former. is_muted() needs these two to come
    // last.
    kCodeWrapper,
    kAlreadyWritten,
  };

  struct Level {
    Role role = Role::kPlain;
    // Whether the children may be given to the calls of a QuickEncoder.
    bool is_quick = false;
  };

  static constexpr bool kToBson = E::kFormat == Format::kBson;

  DOCPEEK_INLINE static Fault blame(const Node& node, const Cause* cause) {
    return {cause, node.start()};
  }

  static bool is_written_in_bulk(const Node& array) {
    return E::kFormat == Format::kBeve && is_packed(array.kind()) &&
           !is_bits(array.kind());
  }

  // False for nearly every object that WrapperReader::parse() takes as an
  // ordinary one, and true for all others.
  DOCPEEK_INLINE static bool begins_like_wrapper(const Node& object) {
    return dispatch(object.format(), [&]<class F>(F) DOCPEEK_INLINE_LAMBDA {
      if constexpr (F::kHasWrappers) {
        return may_be_wrapper<F>(object);
      } else {
        Cursor cursor = F::enter(object);
        return F::advance(cursor) && cursor.in.skip_if('$');
      }
    });
  }

  Role role() const { return level_.role; }
  bool is_muted() const { return role() >= Role::kCodeWrapper; }

  void start(const Node& root, Role outer_role) {
    scanner_ = root.ok() ? TextScanner(root.bytes()) : TextScanner();
    level_ = {outer_role};
    parents_.clear();
  }

  // Whether the value's bytes can be copied as they are. A value that cannot is
  // walked, which finds its fault or mends it.
  bool can_copy(const Node& value) {
    // A BSON vector that is viewed as an array, or an element of one, has no
    // BSON type of its own to be copied under.
    const bool is_of_vector =
        is_packed(value.kind()) || value.framing() == Framing::kUntagged;
    if (value.format() != E::kFormat || value.framing() == Framing::kImplied ||
        source_.is_json || (kToBson && is_of_vector)) {
      return false;
    }
    const bool rewrites_wrappers =
        options_.rewrite_wrappers || options_.mode == JsonMode::kPlain;
    const Limits limits = {.max_depth = kMaxDepth - out_.encoder().depth()};
    return validate(NodeAccess::wrap<AnyView>(value), limits) &&
           (E::kFormat != Format::kJsonb || is_strict_jsonb(value)) &&
           (kToBson || !rewrites_wrappers || !holds_wrapper(value));
  }

  DOCPEEK_OUTLINE Fault plain_scalar(const Node& value) {
    if (is_muted()) return {};
    if (is_string(value.kind())) return string(value, &E::text);
    if (source_.is_json || has_fixed_width(value.kind())) {
      return blame(value, out_.scalar(value));
    }
    Node normal = value;
    if (const Fault fault = normalizer_.scalar(normal)) return fault;
    return blame(value, out_.scalar(normal));
  }

  DOCPEEK_OUTLINE Fault plain_key(const Node& key) {
    return is_muted() ? Fault() : string(key, &E::key);
  }

  DOCPEEK_INLINE Fault string(const Node& node,
                              const Cause* (E::*write)(std::string_view)) {
    std::string_view text;
    const Fault fault = normalizer_.text(node, source_.is_json, text, scanner_);
    if (!fault) return blame(node, (out_.encoder().*write)(text));
    if constexpr (E::kFormat == Format::kJsonb) {
      // JSONB can hold a lone surrogate as an escape.
      if (fault.cause == &kLoneSurrogate && !check_scalar(node)) {
        return blame(node, out_.encoder().copy(node));
      }
    }
    return fault;
  }

  DOCPEEK_INLINE Fault enter(Role new_role, const Node& container,
                             const Cause* cause) {
    parents_.push() = level_;
    level_ = {new_role, can_grow_ && new_role < Role::kCodeWrapper};
    return blame(container, cause);
  }

  DOCPEEK_OUTLINE Fault open_any(const Node& container) {
    if (is_muted()) {
      return enter(
          role() == Role::kCodeWrapper ? Role::kScope : Role::kAlreadyWritten,
          container, nullptr);
    }
    if (container.kind() == Kind::kCodeWithScope) {
      return open_code(container, bson::leading_string(container), Role::kCode);
    }
    if (container.kind() == Kind::kObject) return open_object(container);
    return open_other(container);
  }

  Fault open_code(const Node& container, const Node& code, Role new_role) {
    if (!code.ok()) return code.fault();
    std::string_view text;
    if (const Fault fault = normalizer_.text(code, false, text)) {
      return new_role == Role::kCode ? fault : blame(container, fault.cause);
    }
    return enter(new_role, container, out_.begin_code_with_scope(text));
  }

  Fault open_other(const Node& container) {
    Kind kind = is_array(container.kind()) ? Kind::kArray : Kind::kObject;
    Kind children = Kind::kError;
    if constexpr (E::kFormat == Format::kBeve) {
      if (is_written_in_bulk(container)) {
        const size_t height = container.kind() == Kind::kComplexArray ? 2 : 1;
        const bool fits = out_.encoder().depth() + height <= kMaxDepth;
        out_.encoder().packed(container);
        return enter(Role::kAlreadyWritten, container,
                     fits ? nullptr : &kTooDeep);
      }
      if (container.kind() == Kind::kIntegerKeyedObject) {
        kind = container.kind();
        children = beve::kShapes[container.tag()].number;
      } else if (kind == Kind::kArray) {
        children = E::uniform_kind(
            container, /*may_widen=*/options_.mode != JsonMode::kCanonical);
      }
    }
    return enter(Role::kPlain, container, out_.begin(kind, children));
  }

  Fault open_object(const Node& object) {
    const bool from_bson = object.format() == Format::kBson;
    // The root of BSON is always a document, so it is never taken for a
    // wrapper.
    const bool is_bson_root =
        (kToBson || from_bson) && out_.encoder().depth() == 0;
    const bool is_literal =
        from_bson && (kToBson || options_.mode == JsonMode::kPlain);
    const bool may_be_wrapper =
        !is_bson_root && role() != Role::kKeptWrapper && !is_literal;
    Role new_role =
        role() == Role::kKeptWrapper ? Role::kKeptWrapper : Role::kPlain;
    // A malformed wrapper gives an error, and is written as an ordinary object.
    if (const Node unwrapped =
            may_be_wrapper ? wrapper_reader_.parse(object) : object;
        unwrapped.ok() && unwrapped.kind() != Kind::kObject) {
      if (from_bson) return blame(object, &kLooksLikeWrapper);
      if (is_written_unwrapped(unwrapped)) {
        return open_unwrapped(object, unwrapped);
      }
      new_role = Role::kKeptWrapper;
    }
    return enter(new_role, object, out_.begin(Kind::kObject));
  }

  // Whether to write `value`, which a wrapper stands for, in place of the
  // wrapper. If not, the wrapper is kept as it is spelled.
  bool is_written_unwrapped(const Node& value) const {
    // Code with a scope is written anew, because the scope holds values of its
    // own, and because BEVE needs the code to come first.
    if (kToBson || wrapper_reader_.was_old_spelling() ||
        value.kind() == Kind::kCodeWithScope) {
      return true;
    }
    return !source_.keeps_wrappers &&
           (options_.mode == JsonMode::kPlain || is_integer(value.kind()) ||
            is_float(value.kind()));
  }

  Fault open_unwrapped(const Node& wrapper, Node value) {
    if (value.kind() == Kind::kCodeWithScope) {
      return open_code(wrapper, bson::leading_string(value),
                       Role::kCodeWrapper);
    }
    const Fault fault = normalizer_.scalar(value);
    return enter(Role::kAlreadyWritten, wrapper,
                 fault ? fault.cause : out_.scalar(value));
  }

  ValueWriter<E>& out_;
  const WriteOptions& options_;
  bool can_grow_;
  Normalizer normalizer_;
  WrapperReader wrapper_reader_;
  EmbedOptions source_;
  TextScanner scanner_;
  Level level_;  // Of the innermost open container.
  Stack<Level> parents_;
  // An error met in close(), which cannot return one. run() reports it.
  const Cause* deferred_cause_ = nullptr;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_TRANSCODE_VISITOR_H_
