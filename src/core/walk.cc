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
    return unless(goes_on_ && visitor_.scalar(view_of(value)), value);
  }
  Fault open(const Node& value) {
    if (value.kind() != Kind::kCodeWithScope) {
      return unless(goes_on_ && visitor_.begin(view_of(value)), value);
    }
    const Node code = bson::leading_string(value);
    if (!code.ok()) return code.fault();
    return unless(goes_on_ && visitor_.begin_scope(code.bytes()), value);
  }
  Fault key(const Node& name) {
    return unless(goes_on_ && visitor_.key(NodeAccess::wrap<Key>(name)), name);
  }
  void close(Kind /*container*/) { goes_on_ = goes_on_ && visitor_.end(); }
  WrapperReader& wrapper_reader() { return wrappers_; }

  bool was_ended() const { return !goes_on_; }

 private:
  static AnyView view_of(const Node& value) {
    return NodeAccess::wrap<AnyView>(value.copy());
  }

  Fault unless(bool goes_on, const Node& value) {
    static constexpr Cause kEnded{ErrorCode::kNotFound, "the walk was ended"};
    goes_on_ = goes_on;
    return {goes_on ? nullptr : &kEnded, value.start()};
  }

  docpeek::Visitor& visitor_;
  WrapperReader wrappers_;
  bool goes_on_ = true;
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
