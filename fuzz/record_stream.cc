// However a stream is cut, and whenever it is drained, a RecordStream gives the
// records and the error that Records gives for the whole of it.

#include "docpeek/record_stream.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fuzz/target.h"

namespace docpeek::fuzz::record_stream_target {
namespace {

// A record or an error, apart from the memory that it was in.
struct Item {
  explicit Item(const AnyView& record)
      : offset(record.offset()),
        size(record.byte_size().value_or(size_t{0})),
        payload(record.raw().value_or(Raw()).payload),
        code(record.error().code),
        reason(record.error().reason) {}
  friend bool operator==(const Item&, const Item&) = default;

  size_t offset;
  size_t size;
  std::string payload;
  ErrorCode code;
  std::string reason;
};

// Feeds pieces of up to `longest` bytes. With `is_lazy` it often leaves records
// unread. Each piece is freed as early as it may be, so ASan sees a later use.
std::vector<Item> stream_items(Format format, std::string_view bytes,
                               size_t limit, size_t longest, bool is_lazy) {
  std::minstd_rand random(
      static_cast<uint32_t>(std::hash<std::string_view>()(bytes)));
  AnyRecordStream stream(format, {.max_record_size = limit});
  std::vector<Item> items;
  // All views of a piece are taken before any is read, since all must last.
  const auto take = [&](size_t most) {
    std::vector<AnyView> views;
    for (std::optional<AnyView> view; most-- > 0 && (view = stream.next());) {
      views.push_back(*view);
    }
    for (const AnyView& view : views) items.emplace_back(view);
  };
  std::optional<ExactBytes> piece;
  while (!bytes.empty()) {
    const size_t size =
        longest == SIZE_MAX ? longest : random() % (longest + 1);
    ExactBytes next(bytes.substr(0, size));
    bytes.remove_prefix(next.view().size());
    stream.feed(next.view());
    piece = std::move(next);
    take(is_lazy ? random() % 3 : SIZE_MAX);
    if (is_lazy) continue;
    piece.reset();
    FUZZ_CHECK(stream.buffered() <= limit);
  }
  const Error error = stream.finish().error();
  piece.reset();
  take(SIZE_MAX);
  FUZZ_CHECK(stream.buffered() == 0);
  FUZZ_CHECK(error.code ==
             (items.empty() ? ErrorCode::kOk : items.back().code));
  return items;
}

// Under a limit, the first record that is oversized ends the stream. One that
// is damaged may also have claimed too much.
void check_limited(const std::vector<Item>& limited,
                   const std::vector<Item>& all, size_t limit) {
  const auto [ours, theirs] = std::ranges::mismatch(limited, all);
  FUZZ_CHECK(std::ranges::all_of(
      limited, [&](const Item& item) { return item.size <= limit; }));
  if (ours == limited.end()) {
    FUZZ_CHECK(theirs == all.end());
    return;
  }
  FUZZ_CHECK(theirs != all.end() && ours + 1 == limited.end());
  FUZZ_CHECK(ours->code == ErrorCode::kTooLarge);
  FUZZ_CHECK(theirs->code != ErrorCode::kOk ||
             (theirs->size > limit && theirs->offset == ours->offset));
}

void run(Format format, std::string_view bytes) {
  std::vector<Item> all;
  for (const AnyView record : AnyRecords(format, bytes)) {
    all.emplace_back(record);
  }
  const size_t small =
      std::hash<std::string_view>()(bytes) % (bytes.size() + 1);
  for (const size_t limit : {Limits::kUnlimited, small}) {
    const std::vector<Item> whole =
        stream_items(format, bytes, limit, SIZE_MAX, /*is_lazy=*/false);
    if (limit == small) {
      check_limited(whole, all, limit);
    } else {
      FUZZ_CHECK(whole == all);
    }
    FUZZ_CHECK(stream_items(format, bytes, limit, 1, false) == whole);
    FUZZ_CHECK(stream_items(format, bytes, limit, 40, false) == whole);
    FUZZ_CHECK(stream_items(format, bytes, limit, 200, true) == whole);
  }
}

Seeds seeds(Format format) {
  Seeds all = documents(format);
  const char* const delimiter = format == Format::kBeve ? "\6" : "";
  for (size_t i = 0; i + 2 < all.size(); ++i) {
    all[i] += all[i + 1] + delimiter + all[i + 2];
    if (i % 2 == 0) all[i].pop_back();
  }
  return all;
}

const Register record_stream("record_stream", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::record_stream_target
