// Implements find_misnumbered_element() of docpeek/io.h.

#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/io.h"

namespace docpeek {
namespace internal::io {
namespace {

constexpr Cause kMisnumbered = malformed("the key is not the element's index");

// Whether the bytes may hold an array: its type, a key, and a length that leads
// to a terminator. Looking for that is much quicker than a walk.
bool may_hold_array(std::string_view bytes) {
  for (size_t type = 0; (type = bytes.find(static_cast<char>(bson::kArray))) !=
                        std::string_view::npos;) {
    Reader in(bytes.substr(type + 1));
    if (!in.skip_c_string()) break;
    bytes = in.rest();
    if (!bson::skip_document(in)) return true;
  }
  return false;
}

// The Visitor that compares the keys of arrays with 0, 1, 2 and so on.
class IndexChecker {
 public:
  static constexpr bool kIsWorthUnrolling = true;

  static Fault scalar(const Node& /*value*/) { return {}; }
  static Fault key(const Node& /*key*/) { return {}; }
  Fault open(const Node& /*container*/) {
    counts_[depth_++] = 0;
    return {};
  }
  void close(Kind /*container*/) { --depth_; }

  Fault index(std::string_view key) {
    std::array<char, 10> digits;
    const auto end = std::to_chars(digits.data(), digits.data() + digits.size(),
                                   counts_[depth_ - 1]++);
    if (key == std::string_view(digits.data(), end.ptr)) return {};
    return {&kMisnumbered, key.data()};
  }

 private:
  size_t depth_ = 0;
  std::array<uint32_t, kMaxDepth> counts_;  // For each open container.
};

}  // namespace
}  // namespace internal::io

std::optional<size_t> find_misnumbered_element(const AnyView& value) {
  if (!value.ok() || value.format() != Format::kBson) return std::nullopt;
  if (!value.is_array() && !internal::io::may_hold_array(
                               internal::NodeAccess::node(value).bytes())) {
    return std::nullopt;
  }
  internal::io::IndexChecker checker;
  const Error error =
      internal::walk_as<Bson>(internal::NodeAccess::node(value), checker);
  if (error.reason != internal::io::kMisnumbered.reason) return std::nullopt;
  return error.offset;
}

}  // namespace docpeek
