#include "docpeek/internal/lookup/walk.h"

#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/walk.h"

namespace docpeek {

namespace internal {
namespace {

// Passes the walker's calls on to a user's Visitor.
class Forwarder {
 public:
  explicit Forwarder(docpeek::Visitor& visitor) : visitor_(visitor) {}

  Fault scalar(const Node& value) {
    return stop_unless(continues_ && visitor_.scalar(view_of(value)), value);
  }
  Fault open(const Node& value) {
    if (value.kind() != Kind::kCodeWithScope) {
      return stop_unless(continues_ && visitor_.begin(view_of(value)), value);
    }
    const Node code = bson::leading_string(value);
    if (!code.ok()) return code.fault();
    return stop_unless(continues_ && visitor_.begin_scope(code.bytes()), value);
  }
  Fault key(const Node& name) {
    return stop_unless(continues_ && visitor_.key(NodeAccess::wrap<Key>(name)),
                       name);
  }
  void close(Kind /*container*/) { continues_ = continues_ && visitor_.end(); }
  WrapperReader& wrapper_reader() { return wrappers_; }

  bool was_ended() const { return !continues_; }

 private:
  static AnyView view_of(const Node& value) {
    return NodeAccess::wrap<AnyView>(value.copy());
  }

  Fault stop_unless(bool continues, const Node& value) {
    static constexpr Cause kEnded{ErrorCode::kNotFound, "the walk was ended"};
    continues_ = continues;
    return {continues ? nullptr : &kEnded, value.start()};
  }

  docpeek::Visitor& visitor_;
  WrapperReader wrappers_;
  bool continues_ = true;
};

}  // namespace
}  // namespace internal

Result<void> walk(const AnyView& value, Visitor& visitor) {
  internal::Forwarder forwarder(visitor);
  const Error error =
      internal::walk(internal::NodeAccess::node(value), forwarder);
  return forwarder.was_ended() ? Error() : error;
}

}  // namespace docpeek
