// Finds the end of a BEVE value. This is the inner loop of lookups and of
// Records, so it keeps only a count for each level.

#include <array>
#include <cstddef>
#include <cstdint>

#include "docpeek/internal/formats/beve/policy.h"
#include "docpeek/internal/formats/beve/wire.h"
#include "docpeek/limits.h"

namespace docpeek::internal::beve {
namespace {

constexpr uint64_t kTextKeys = ~uint64_t{0};

// A container that is being skipped.
struct Level {
  uint64_t left;
  // The bytes of each integer key, 0 in an array, or kTextKeys for string keys.
  uint64_t key_width;
};

DOCPEEK_INLINE Fault skip_strings(Reader& in, uint64_t count) {
  for (; count > 0; --count) {
    const char* const start = in.pos();
    if (!skip_text(in)) return {&kCutShort, start};
  }
  return {};
}

// Skips one value. If its children must be walked, skips only its head, sets
// `opened`, and describes those children in `children`.
DOCPEEK_INLINE Fault skip_or_open(Reader& in, bool& opened, Level& children) {
  const Reader at_header = in;
  const char* const start = in.pos();
  uint8_t header = 0;
  if (!in.read(header)) [[unlikely]] {
    return {&kNoValue, start};
  }
  if (is_simple(header)) {
    return {skip_simple_payload(header, in) ? nullptr : &kCutShort, start};
  }
  const HeaderInfo shape = kShapes[header];
  if (shape.fixed) return {in.skip(shape.width) ? nullptr : &kCutShort, start};
  if (is_counted(shape.kind)) {
    if (const Fault fault = read_count(in, start, children.left)) return fault;
    if (header == kStringArray) return skip_strings(in, children.left);
    children.key_width = header == kObject ? kTextKeys : shape.width;
    opened = true;
    return {};
  }
  if (header == kVariant) {
    uint64_t index = 0;
    children = {.left = 1, .key_width = 0};
    opened = true;
    return {read_size(in, index) ? nullptr : &kCutShort, start};
  }
  const Node packed =
      read_compound(Cursor::over(at_header, Origin(start, 0), Format::kBeve));
  if (!packed.ok()) return packed.fault();
  in.resume_at(packed.end);
  return {};
}

}  // namespace

Skipped skip_flat_or_any(Reader in) {
  const Reader whole = in;
  uint8_t header = 0;
  uint64_t left = 0;
  if (!in.read(header) || header != kObject || !read_size(in, left)) {
    return skip_any(whole);
  }
  for (; left > 0; --left) {
    if (!skip_text(in) || !skip_simple(in)) return skip_any(whole);
  }
  return Skipped::to(in.pos());
}

// Not inlined, so that skip_flat_or_any() does not pay for the large stack
// frame that `parents` needs.
DOCPEEK_OUTLINE Skipped skip_any(Reader in) {
  std::array<Level, kMaxDepth> parents;
  size_t depth = 0;
  Level level = {.left = 1, .key_width = 0};
  while (true) {
    while (level.left == 0) {
      if (depth == 0) return Skipped::to(in.pos());
      level = parents[--depth];
    }
    --level.left;

    const char* const key = in.pos();
    if (!(level.key_width == kTextKeys ? skip_text(in)
                                       : in.skip(level.key_width)))
        [[unlikely]] {
      return Skipped::failed({&kCutShort, key});
    }

    const char* const value = in.pos();
    bool opened = false;
    Level children{};
    if (const Fault fault = skip_or_open(in, opened, children)) [[unlikely]] {
      return Skipped::failed(fault);
    }
    if (opened) {
      if (depth == kMaxDepth) return Skipped::failed({&kTooDeep, value});
      parents[depth++] = level;
      level = children;
    }
  }
}

}  // namespace docpeek::internal::beve
