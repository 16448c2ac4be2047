#include "src/query/mongo/values/composer.h"

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/value/check.h"
#include "src/core/value/text_words.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::mongo {
namespace {

constexpr Cause kCannotCompose{
    ErrorCode::kTooLarge, "a computed value is too large or too deep to write"};

// Whether a value that is no wrapper goes into BSON cheaply, and unchanged.
bool suits_bson(const Node& value) {
  if (value.format() == Format::kBson) return true;
  if (is_integer(value.kind())) return exact_int64(value).has_value();
  if (is_float(value.kind())) {
    return value.kind() == Kind::kFloat64 || spelled_double(value).has_value();
  }
  return !is_container(value.kind());
}

}  // namespace

// Charges for a child, adds it to its container's `size`, and changes that
// container's `format` if the child needs another.
DOCPEEK_INLINE bool Composer::prepare(const Child& child, Format& format,
                                      size_t& size) {
  const auto& [key, value] = child;
  if (!context_.spend(1)) return false;
  size += key.size() + value.size() + 1;
  if (has_nul_byte(key)) format = Format::kJsonb;
  if (format != Format::kJsonb && !suits_bson(value)) format = value.format();
  return true;
}

Node Composer::make(size_t start, Kind kind) {
  ABSL_ASSERT(start <= children_.size());
  const std::span<Child> children = std::span(children_).subspan(start);
  Format format = Format::kBson;
  size_t size = 0;
  for (Child& child : children) {
    Node& value = child.value;
    if (value.kind() == Kind::kObject) value = context_.load(value);
    value = context_.with_known_end(value);
    if (!prepare(child, format, size)) break;
  }
  Node container = missing();
  if (context_.charge_for_value(size)) {
    const std::optional<Node> quick = compose_quickly(kind, children, context_);
    container = quick ? *quick : compose_plainly(kind, format, children);
  }
  children_.resize(start);
  return container;
}

Node Composer::compose_plainly(Kind kind, Format format,
                               std::span<const Child> children) {
  Builder& builder = begin_writing(kind, format);
  for (const Child& child : children) write_child(builder, child, kind);
  return end_writing(builder, kind, format);
}

Node Composer::make_array_of_saved(std::string values) {
  Format format = Format::kBson;
  size_t size = 0;
  for (std::string_view rest = values; !rest.empty();) {
    if (!prepare({{}, restore_next(rest)}, format, size)) break;
  }
  if (!context_.charge_for_value(size)) return missing();
  Builder& builder = begin_writing(Kind::kArray, format);
  for (std::string_view rest = values; !rest.empty();) {
    write_child(builder, {{}, restore_next(rest)}, Kind::kArray);
  }
  std::string().swap(values);
  return end_writing(builder, Kind::kArray, format);
}

Builder& Composer::begin_writing(Kind kind, Format format) {
  std::unique_ptr<Builder>& builder = builders_[static_cast<size_t>(format)];
  if (!builder) {
    builder = Builder::make(format, bytes_,
                            {.mode = JsonMode::kCanonical,
                             .invalid_utf8 = context_.options().invalid_utf8});
  }
  bytes_.clear();
  // The root of BSON is an object, so an array is written as a member of one.
  if (kind == Kind::kArray) {
    builder->begin(Kind::kObject, Kind::kError);
    builder->key(Node::of(Kind::kText, ""));
  }
  builder->begin(kind, Kind::kError);
  return *builder;
}

Node Composer::end_writing(Builder& builder, Kind kind, Format format) {
  const bool is_member = kind == Kind::kArray;
  builder.end(is_member);
  if (is_member) builder.end(/*is_array=*/false);
  if (!builder.finish().ok()) return context_.fail(kCannotCompose);
  if (!context_.has_room_for(bytes_.size())) return missing();

  const std::string_view bytes = context_.arena().copy(bytes_);
  const AnyView root(format, bytes);
  Node container = NodeAccess::node(is_member ? root[""] : root);
  if (container.open_ended()) container.set_framing(Framing::kWhole);
  return container;
}

void Composer::write_child(Builder& builder, const Child& child,
                           Kind container) {
  if (!context_.ok()) return;
  const Node key = Node::of(Kind::kText, child.key);
  if (container == Kind::kObject) builder.key(key);
  const Kind kind = child.value.kind();
  if (is_container(kind) || kind == Kind::kCodeWithScope) {
    const Error error = builder.embed(child.value, {});
    if (!error.ok()) context_.fail(error);
  } else {
    builder.value(child.value);
  }
  if (builder.status().ok()) return;
  // The builder's own status has no offset.
  if (const Fault fault = check_scalar(child.value)) {
    context_.fail(child.value.origin.error(fault));
  }
  if (const Fault fault = check_scalar(key)) context_.fail(*fault.cause);
  context_.fail(is_escaped_text(kind) ? kLoneSurrogate : kCannotCompose);
}

}  // namespace docpeek::internal::mongo
