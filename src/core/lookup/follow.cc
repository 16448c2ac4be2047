#include "docpeek/internal/lookup/follow.h"

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/navigator.h"
#include "docpeek/internal/lookup/short_path.h"
#include "src/core/lookup/path_reader.h"

namespace docpeek::internal {
namespace {

template <class F, class AnyStep>
DOCPEEK_INLINE Node take_step(const Node& node, const AnyStep& step) {
  if (step.index.has_value() && is_array(node.kind())) {
    return Navigator<F>::element(node, *step.index);
  }
  if (step.index_only && node.kind() != Kind::kIntegerKeyedObject) {
    return node.fail(node.mismatch(kNotArray));
  }
  return Navigator<F>::member(node, step.key);
}

}  // namespace

Node follow(const Node& start, std::span<const Path::Step> steps) {
  return dispatch(start.format(), [&]<class F>(F) {
    Node node = start.copy();
    for (const Path::Step& step : steps) node.assign(take_step<F>(node, step));
    return node.copy();
  });
}

Node follow_text(const Node& start, std::string_view path) {
  if (!start.ok()) return start;
  return dispatch(start.format(), [&]<class F>(F) {
    PathReader reader(path, PathReader::syntax_of(path));
    Node node = start.copy();
    for (PathReader::Step step; reader.next(step);) {
      node.assign(take_step<F>(node, step));
    }
    const Fault mistake = reader.fault();
    return mistake ? start.fail({mistake.cause, start.start()}) : node.copy();
  });
}

Node follow_key(const Node& object, const Node& key) {
  if (!object.ok()) return object;
  if (is_integer(key.kind())) {
    std::array<char, Integer::kMaxTextSize> digits{};
    return Navigator<AnyFormat>::member(
        object, {digits.data(), to_integer(key)->write(digits.data())});
  }
  std::string scratch;
  std::string_view text;
  const Fault fault =
      key.ok() ? decode_for_order(key, scratch, text) : key.fault();
  // The key may lie in another buffer, and its damage has its offset there.
  if (fault) return Node::of_fault(key.origin, object.format(), fault);
  return Navigator<AnyFormat>::member(object, text);
}

absl::Status status_at(const Path& path, const Error& error) {
  return with_prefix(short_path(path), status_with_offset(error));
}

absl::Status status_at(std::string_view path, const Error& error) {
  const absl::StatusOr<Path> parsed = Path::parse(path);
  if (parsed.ok()) return status_at(*parsed, error);
  return with_prefix(shortened(quote(path, '"')), parsed.status());
}

}  // namespace docpeek::internal
