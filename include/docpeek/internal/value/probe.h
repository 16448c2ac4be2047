// Probe: a value to search for, as a node.

#ifndef DOCPEEK_INTERNAL_VALUE_PROBE_H_
#define DOCPEEK_INTERNAL_VALUE_PROBE_H_

#include <array>
#include <concepts>
#include <cstddef>
#include <string_view>

#include "absl/time/time.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/key.h"
#include "docpeek/view.h"

namespace docpeek::internal {

// Turns a Key, or whatever `view == value` takes, into a node that compares and
// hashes as that value. It allocates nothing, and points into text, binary and
// ids.
class Probe {
 public:
  template <class F>
  explicit Probe(const View<F>& view) : node_(NodeAccess::node(view)) {}
  explicit Probe(const Key& key) : node_(NodeAccess::node(key)) {}

  explicit Probe(std::nullptr_t) : node_(Node::of(Kind::kNull, "")) {}
  template <std::same_as<bool> T>
  explicit Probe(T truth)
      : node_(Node::of(truth ? Kind::kTrue : Kind::kFalse, "")) {}
  template <AnyInteger T>
  explicit Probe(T number) : Probe(Integer::of(number)) {}
  template <OneOf<float, double> T>
  explicit Probe(T number) {
    hold(Kind::kFloat64, double{number});
  }
  template <StringLike S>
  explicit Probe(const S& text) : node_(Node::of(Kind::kText, as_std(text))) {}
  template <OneOf<Binary, Blob> T>
  explicit Probe(const T& binary)
      : node_(Node::of(Kind::kBinary, binary.bytes, binary.subtype)) {}

  explicit Probe(Integer number);
  explicit Probe(Decimal128 number);
  explicit Probe(const ObjectId& id);
  explicit Probe(const Uuid& id);
  explicit Probe(DateTime time);
  explicit Probe(Timestamp time);
  // A time that is no datetime, as between two milliseconds, gives kNotFound.
  explicit Probe(absl::Time time);

  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;

  const Node& node() const { return node_; }

 private:
  template <class T>
  void hold(Kind kind, T value) {
    copy_bytes(bytes_.data(), {to_bytes(value).data(), sizeof(T)});
    node_ = Node::of(kind, {bytes_.data(), sizeof(T)});
  }

  std::array<char, 16> bytes_{};
  Node node_{};
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_PROBE_H_
