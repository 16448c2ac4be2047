// The inside of a Value, for the files of this layer.

#ifndef DOCPEEK_SRC_VALUE_VALUE_ACCESS_H_
#define DOCPEEK_SRC_VALUE_VALUE_ACCESS_H_

#include <cstddef>
#include <cstdint>
#include <list>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/value.h"

namespace docpeek {

// The contents of a Value that holds an error.
struct Value::Failure {
  internal::Cause cause;
  size_t offset = 0;
};

// What [] returns for a child that cannot exist. It holds the error, and lasts
// as long as its parent, which owns it. Its own [] returns itself.
struct Value::StandIn : Value {
  Value* parent = nullptr;
  // What the parent fails with if this is written to.
  const internal::Cause* cause = nullptr;
};

namespace internal {

struct ValueAccess {
  using Elements = std::vector<Value>;
  using Members = std::list<Value::Member>;

  // Return a Value's contents, or null if they are of another sort. Code with a
  // scope has the two members of its wrapper.
  static auto* elements(auto& value) {
    return std::get_if<Elements>(&value.contents_);
  }
  static auto* members(auto& value) {
    return std::get_if<Members>(&value.contents_);
  }

  static Kind kind(const Value& value) { return value.kind_; }
  static uint8_t detail(const Value& value) { return value.detail_; }
  static Node node(const Value& value) { return value.node(); }

  static Value failure(const Error& error);

  // Turn `value`, which must be null, into a scalar or an empty container.
  static void make_scalar(Value& value, Kind kind, std::string_view bytes,
                          uint8_t detail = 0) {
    ABSL_ASSERT(value.is_null());
    value.contents_.emplace<std::string>(bytes);
    value.kind_ = kind;
    value.detail_ = detail;
  }
  static void make_container(Value& value, Kind kind, uint8_t detail = 0) {
    ABSL_ASSERT(value.is_null());
    if (is_array(kind)) {
      value.contents_.emplace<Elements>();
    } else {
      value.contents_.emplace<Members>();
    }
    value.kind_ = kind;
    value.detail_ = detail;
  }
};

}  // namespace internal
}  // namespace docpeek

#endif  // DOCPEEK_SRC_VALUE_VALUE_ACCESS_H_
