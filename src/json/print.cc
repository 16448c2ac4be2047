#include "src/json/print.h"

#include "docpeek/internal/number.h"
#include "docpeek/internal/parts.h"
#include "docpeek/internal/walk.h"
#include "src/extjson/unfold.h"
#include "src/json/emitter.h"

namespace docpeek::internal {
namespace {

constexpr Cause kSinkFailed{ErrorCode::kTruncated, "the sink failed"};

// The Visitor that prints.
class Printer {
 public:
  Printer(OutputBuffer& out, JsonOptions options, Escaping outermost)
      : out_(out),
        json_(out, options, outermost),
        unfolder_(json_, options.mode) {}

  Fault scalar(const Node& value) {
    if (!out_.status().ok()) return {&kSinkFailed, value.start()};
    if (is_string(value.kind())) return json_.text(value.bytes(), value.kind());
    if (is_integer(value.kind()) || is_float(value.kind())) {
      return unfolder_.number(value);
    }
    if (value.kind() == Kind::kNull) {
      json_.literal("null");
    } else if (is_bool(value.kind())) {
      json_.literal(value.kind() == Kind::kTrue ? "true" : "false");
    } else {
      return unfolder_.bson_value(value);
    }
    return {};
  }

  Fault open(const Node& container) {
    if (container.kind() == Kind::kCodeWithScope) {
      const Node source = bson::leading_string(container);
      return source.ok() ? unfolder_.begin_code_with_scope(source.bytes())
                         : source.fault();
    }
    if (is_array(container.kind())) {
      json_.begin_array();
    } else {
      json_.begin_object();
    }
    return {};
  }

  Fault key(const Node& key) {
    if (is_integer(key.kind())) {
      json_.name(to_integer(key)->to_string());
      return {};
    }
    const Fault fault = json_.text(key.bytes(), key.kind());
    json_.colon();
    return fault;
  }

  Error whole(const Node& value) { return walk(value, *this); }

  void close(Kind container) {
    if (container == Kind::kCodeWithScope) {
      unfolder_.end_code_with_scope();
    } else if (is_array(container)) {
      json_.end_array();
    } else {
      json_.end_object();
    }
  }

 private:
  const OutputBuffer& out_;
  JsonEmitter json_;
  Unfolder<JsonEmitter> unfolder_;
};

}  // namespace

Error print_json(AnyView value, JsonOptions options, Escaping outermost,
                 OutputBuffer& out, Parts* parts) {
  Printer printer(out, options, outermost);
  const Node& root = NodeAccess::node(value);
  const Error error =
      parts != nullptr ? parts->walk(root, printer) : printer.whole(root);
  if (error.ok()) out.flush();
  return error;
}

}  // namespace docpeek::internal
