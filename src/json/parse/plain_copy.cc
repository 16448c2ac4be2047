#include "src/json/parse/plain_copy.h"

#include <algorithm>

#include "docpeek/internal/lookup/walk.h"
#include "docpeek/view.h"

namespace docpeek::internal {
namespace {

// The Visitor behind copy_as_plain(). It opens objects itself, and leaves to
// Builder::embed() what has none inside: a scalar, or an array of scalars,
// which may become a typed one.
class PlainCopier {
 public:
  explicit PlainCopier(Builder& out) : out_(out) {}

  Error embed_error;

  Fault scalar(const Node& value) {
    return is_embedded_ ? Fault() : embed(value);
  }

  Fault open(const Node& container) {
    is_embedded_ =
        is_array(container.kind()) &&
        std::ranges::none_of(NodeAccess::wrap<JsonbView>(container).elements(),
                             [](JsonbView element) {
                               return element.is_object() || element.is_array();
                             });
    if (is_embedded_) return embed(container);
    out_.begin(container.kind(), Kind::kError);
    return outcome(container);
  }

  Fault key(const Node& key) {
    out_.key(key);
    return outcome(key);
  }

  void close(Kind container) {
    if (!is_embedded_) out_.end(is_array(container));
    is_embedded_ = false;
  }

 private:
  Fault embed(const Node& value) {
    embed_error = out_.embed(value, {.is_json = true});
    return outcome(value);
  }

  Fault outcome(const Node& written) const {
    return {out_.status().ok() ? nullptr : &kRefusedByBuilder, written.start()};
  }

  Builder& out_;
  bool is_embedded_ = false;  // Whether the open array is written already.
};

}  // namespace

Error copy_as_plain(const Node& root, Builder& out) {
  PlainCopier copier(out);
  const Error error = walk_as<Jsonb>(root, copier);
  return copier.embed_error.ok() ? error : copier.embed_error;
}

}  // namespace docpeek::internal
