// Finds the path to the value at a byte offset, and puts paths into error
// messages. Defines path_at() and status_with_path() of docpeek/validate.h, and
// shortened().

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/lookup/follow.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/key.h"
#include "docpeek/validate.h"

namespace docpeek {
namespace internal {
namespace {

// Ends the walk once it has reached the offset. It is never shown to a caller.
constexpr Cause kOffsetReached{ErrorCode::kNotFound, ""};

// A Visitor that tracks the path to the current value, and stops the walk at
// the value that holds a given offset.
class Locator {
 public:
  explicit Locator(size_t offset) : offset_(offset) {}

  // The path to a value that has no bytes and lies at the offset, if there is
  // one. A BSON null is such a value, so its offset is also that of the next
  // type byte; path_at() decides which of the two is meant.
  std::optional<Path> empty_value;

  Fault scalar(const Node& value) {
    // Implied text, such as a BEVE matrix's layout, is not in the buffer, so it
    // cannot hold the offset.
    const bool is_there =
        value.framing() != Framing::kImplied || !is_string(value.kind());
    const size_t end = value.origin.offset_of(value.end);
    if (is_there && end > offset_) return {&kOffsetReached, value.start()};
    if (is_there && end == offset_ && value.head() + value.size() == 0) {
      empty_value = path();
    }
    leave_child();
    return {};
  }

  Fault open(const Node& container) {
    if (container.origin.offset_of(container.begin) > offset_ ||
        (container.kind() == Kind::kCodeWithScope &&
         container.origin.offset_of(container.end) > offset_)) {
      return {&kOffsetReached, container.start()};
    }
    levels_.push_back({.is_array = is_array(container.kind())});
    return {};
  }

  Fault key(const Node& key) {
    levels_.back().key = key;
    return {};
  }

  void close(Kind /*container*/) {
    levels_.pop_back();
    leave_child();
  }

  bool skips_elements(const Node& array) const {
    return array.origin.offset_of(array.end) <= offset_;
  }

  Path path() const {
    std::vector<Path::Step> steps;
    std::string scratch;
    for (const Level& level : levels_) {
      if (level.is_array) {
        steps.push_back(Path::Step::element(level.index));
      } else if (level.key) {
        steps.push_back(
            Path::Step::member(std::string(NodeAccess::wrap<Key>(*level.key)
                                               .text(scratch)
                                               .value_or(level.key->bytes()))));
      }
    }
    return Path(std::move(steps));
  }

 private:
  struct Level {
    bool is_array = false;
    uint64_t index = 0;
    // The current member's key, which is empty until the walk has read it.
    std::optional<Node> key = std::nullopt;
  };

  void leave_child() {
    if (levels_.empty()) return;
    ++levels_.back().index;
    levels_.back().key.reset();
  }

  size_t offset_;
  std::vector<Level> levels_;
};

}  // namespace
}  // namespace internal

Path path_at(AnyView root, size_t offset) {
  internal::Locator locator(offset);
  const Error error = internal::walk(internal::NodeAccess::node(root), locator);
  const bool blames_type =
      error.code == ErrorCode::kMalformed && error.offset == offset;
  return locator.empty_value && !blames_type ? *locator.empty_value
                                             : locator.path();
}

std::string internal::shortened(std::string path) {
  constexpr size_t kEachEnd = 100;
  if (path.size() <= 3 * kEachEnd) return path;
  const auto boundary = [&](size_t at) {
    while (at > 0 && (path[at] & 0xC0) == 0x80) --at;
    return at;
  };
  return path.substr(0, boundary(kEachEnd)) + " ... " +
         path.substr(boundary(path.size() - kEachEnd));
}

absl::Status status_with_path(AnyView root, const Error& error) {
  if (error.ok()) return absl::OkStatus();
  return internal::status_at(path_at(root, error.offset), error);
}

}  // namespace docpeek
