// Key: the name of an object's member.
//
//   for (auto [key, value] : doc.members()) {
//     if (key == "name") ...
//   }

#ifndef DOCPEEK_KEY_H_
#define DOCPEEK_KEY_H_

#include <concepts>
#include <iosfwd>
#include <string>
#include <string_view>

#include "docpeek/error.h"
#include "docpeek/internal/base/stringify.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/internal/wire/children.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/result.h"
#include "docpeek/text.h"
#include "docpeek/text_store.h"

namespace docpeek {

// The name of an object's member. A key is not simply a string, because JSONB
// keys may hold escapes and BEVE keys may be integers. Like a view, it points
// into the buffer, is cheap to copy, and may hold an error instead.
class Key {
 public:
  // False for the key of the last item that members() yields in a damaged
  // object. That item's value holds the error too.
  bool ok() const { return node_.ok(); }
  // The key's error, whose code is kOk if there is none.
  Error error() const { return ok() ? Error() : node_.error(); }

  // Whether the key is stored as an integer, which only BEVE can do.
  bool is_integer() const { return internal::is_integer(node_.kind()); }

  // The decoded text, or an integer in decimal. It points into the buffer where
  // it can, and otherwise into `scratch`, which is overwritten.
  Result<std::string_view> text(std::string& scratch) const;
  // The decoded text, or an integer in decimal, which lasts as long as both the
  // buffer and `store`.
  Result<std::string_view> text(TextStore& store DOCPEEK_LIFETIME_BOUND) const;

  // Returns the key as a T, by the rules of View::get<T>(). An integer key also
  // reads as a Text or a std::string; as a std::string_view it gives
  // kNeedsDecoding.
  template <class T>
  Result<T> get() const {
    if constexpr (std::same_as<T, std::string>) {
      if (is_integer()) return internal::to_integer(node_)->to_string();
    } else if constexpr (std::same_as<T, Text>) {
      if (is_integer()) {
        return T::owning(internal::to_integer(node_)->to_string());
      }
    } else if constexpr (std::same_as<T, std::string_view>) {
      if (is_integer()) return node_.error(internal::kHasEscapes);
    }
    return internal::Getter<T>::get(node_);
  }

  // Whether the key's decoded text, or its integer in decimal, is `other`. This
  // is the comparison that a lookup makes, and it does not allocate. A key that
  // cannot be decoded equals nothing.
  template <internal::StringLike S>
  bool operator==(const S& other) const {
    const std::string_view other_text = internal::as_std(other);
    if (is_integer()) {
      return internal::Integer::parse(other_text) ==
             *internal::to_integer(node_);
    }
    return ok() && internal::TextMatcher{other_text}(node_).equal;
  }
  // Whether the key is an integer of this value. A string key equals no number.
  template <internal::AnyInteger T>
  bool operator==(T number) const {
    return is_integer() &&
           *internal::to_integer(node_) == internal::Integer::of(number);
  }

  // Compares two keys by their decoded text, which may allocate.
  bool operator==(const Key& other) const;

  DOCPEEK_STRINGIFY(Key)

 private:
  friend internal::NodeAccess;
  Key(internal::NodeAccess /*access*/, const internal::Node& node)
      : node_(node) {}

  internal::Node node_;
};

// Prints the key's text as it is, or its error in angle brackets.
std::ostream& operator<<(std::ostream& out, const Key& key);

}  // namespace docpeek

#endif  // DOCPEEK_KEY_H_
