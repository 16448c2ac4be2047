#include "src/record_stream/gauge.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/numeric/int128.h"
#include "docpeek/limits.h"

namespace docpeek::internal {
namespace {

// What the headers of one child say.
struct Child {
  // The size of its key and its value, without the value's children. It is only
  // a lower bound if it exceeds the bytes at hand.
  absl::uint128 size = 0;
  bool is_damaged = false;
  // The header and the count of a value whose children must be walked.
  std::optional<uint8_t> opens = std::nullopt;
  uint64_t count = 0;
};

// The fewest bytes in a child of the container that has this header: any key,
// and one for the value.
uint64_t least_child_size(uint8_t container) {
  const uint64_t key =
      container == beve::kObject ? 1 : beve::kShapes[container].width;
  return key + 1;
}

// Reads the headers of one child in O(1), as far as they are in the bytes.
class ChildReader {
 public:
  explicit ChildReader(std::string_view bytes) : bytes_(bytes) {}

  Child read(uint8_t container) && {
    if (container == beve::kStringArray) {
      add_text();
      return child_;
    }
    if (container == beve::kObject) {
      add_text();
    } else {
      child_.size += beve::kShapes[container].width;
    }
    add_value();
    return child_;
  }

 private:
  // The bytes after those that have been added.
  std::string_view rest() const {
    return child_.size < bytes_.size()
               ? bytes_.substr(static_cast<size_t>(child_.size))
               : std::string_view();
  }

  void add_text() {
    Reader in(rest());
    uint64_t size = 0;
    const char* const start = in.pos();
    child_.size += beve::read_size(in, size)
                       ? static_cast<uint64_t>(in.pos() - start) + size
                       : in.remaining() + 1;
  }

  // Adds a header, and the contents too if it states their size. Returns the
  // header, unless it is cut short or damaged.
  std::optional<Header> add_header() {
    const Result<Header> header =
        Navigator<Beve>::peek(cursor_at(rest(), 0, Format::kBeve));
    if (header.error().code == ErrorCode::kTruncated) {
      child_.size += rest().size() + 1;
      return std::nullopt;
    }
    if (!header.ok() || header->tag == beve::kDelimiter) {
      child_.is_damaged = true;
      return std::nullopt;
    }
    child_.size += header->byte_size.value_or(header->header_size);
    return *header;
  }

  void add_value() {
    const std::optional<Header> header = add_header();
    if (!header || header->byte_size) return;
    if (header->tag != beve::kMatrix) {
      child_.opens = header->tag;
      child_.count = header->count.value_or(1);  // A variant states none.
    } else if (add_matrix_array()) {
      add_matrix_array();
    }
  }

  // Adds the extents or the data of a matrix. Returns whether its header is
  // whole and sound.
  bool add_matrix_array() {
    const std::optional<Header> array = add_header();
    if (array && !array->byte_size) child_.is_damaged = true;
    return array && array->byte_size;
  }

  std::string_view bytes_;
  Child child_;
};

}  // namespace

void Gauge<Beve>::reset() {
  levels_.assign(1, {beve::kGenericArray, 1});
  passed_ = 0;
  owed_ = least_child_size(beve::kGenericArray);
}

std::optional<uint64_t> Gauge<Beve>::least_size(std::string_view start) {
  while (!levels_.empty()) {
    Level& level = levels_.back();
    if (level.left == 0) {
      levels_.pop_back();
      continue;
    }
    const uint64_t owed_after = owed_ - least_child_size(level.header);
    const Child child =
        ChildReader(start.substr(0, limit_ - owed_after).substr(passed_))
            .read(level.header);
    if (child.is_damaged) return std::nullopt;

    const absl::uint128 end = passed_ + child.size;
    const absl::uint128 owed =
        owed_after +
        absl::uint128(child.count) * least_child_size(child.opens.value_or(0));
    // Records calls a container truncated, whatever damage is in it, unless a
    // byte follows for each child. So the walk waits for those bytes too.
    if (end + owed > limit_ || end + child.count > start.size()) {
      return static_cast<uint64_t>(
          std::min<absl::uint128>(end + owed, UINT64_MAX));
    }
    --level.left;
    passed_ = static_cast<size_t>(end);
    owed_ = static_cast<uint64_t>(owed);
    if (!child.opens) continue;
    // To Records, an array of strings is no level of nesting.
    if (levels_.size() > kMaxDepth && child.opens != beve::kStringArray) {
      return std::nullopt;
    }
    levels_.push_back({*child.opens, child.count});
  }
  return std::nullopt;
}

}  // namespace docpeek::internal
