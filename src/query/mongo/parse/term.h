// Term: a query as a tree, before its meaning is known.

#ifndef DOCPEEK_SRC_QUERY_MONGO_PARSE_TERM_H_
#define DOCPEEK_SRC_QUERY_MONGO_PARSE_TERM_H_

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"

namespace docpeek::internal::mongo {

// One value of a query, with its key if it is a member.
// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds a copy.
struct Term {
  bool is_object() const { return internal::is_object(value.kind()); }
  bool is_array() const { return internal::is_array(value.kind()); }
  bool is_text() const { return value.kind() == Kind::kText; }
  bool is_number() const { return internal::is_number(value.kind()); }
  // Whether it is text, or a container, which may have text in it.
  bool may_hold_text() const { return is_text() || is_object() || is_array(); }
  std::string_view text() const { return is_text() ? value.bytes() : ""; }

  // Whether this is an object whose first key begins with $.
  bool begins_with_operator() const {
    return is_object() && !children.empty() && children[0].key.starts_with('$');
  }
  // Returns the first member with this key, or null.
  const Term* member(std::string_view name) const {
    const auto found = std::ranges::find(children, name, &Term::key);
    return is_object() && found != children.end() ? &*found : nullptr;
  }

  // Returns a container with this term's place, for a stage that is written in
  // terms of others.
  Term container(std::string its_key, Kind kind,
                 std::vector<Term> its_children) const {
    return {std::move(its_key), Node::of(kind, ""), std::move(its_children),
            key_offset, offset};
  }
  Term with_key(std::string other) const {
    Term copy = *this;
    copy.key = std::move(other);
    return copy;
  }

  std::string key;
  // As Context::load() gives it. Of a container, use only the kind.
  Node value{};
  std::vector<Term> children;
  // Where the key and the value are in the query's bytes.
  size_t key_offset = 0;
  size_t offset = 0;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_PARSE_TERM_H_
