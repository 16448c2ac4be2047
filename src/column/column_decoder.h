// ColumnDecoder: reads BSON's binary subtype 7. That is a series of parts, each
// of which begins with a control byte.
//
//   01..13, 7F, FF   a value: a BSON element whose key is empty
//   8n               n + 1 Simple-8b words of differences (delta_stream.h)
//   9n..Dn           the same, for doubles times 1, 10, 100, 10^4 or 10^8
//   F0, F1, F2       a reference object | parts for its fields | 00
//   00               the end
//
// After F0, F1 or F2 the values are objects with the reference's shape, or for
// F2 arrays. Each scalar of the reference begins a DeltaStream, and whichever
// stream runs out takes the next part. The reference is no value itself. Its
// arrays count as scalars after F0.

#ifndef DOCPEEK_SRC_COLUMN_COLUMN_DECODER_H_
#define DOCPEEK_SRC_COLUMN_COLUMN_DECODER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/bson/column.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/wire/wire_format.h"
#include "src/column/delta_stream.h"

namespace docpeek::internal::column {

// What the decoders that share it may still do.
struct Allowance {
  static constexpr size_t kMaxFields = 250'000;

  static Allowance of(size_t stored_size, const ColumnLimits& limits) {
    const bool overflows =
        stored_size > 0 && limits.max_expansion > UINT64_MAX / stored_size;
    return {overflows ? UINT64_MAX : limits.max_expansion * stored_size};
  }

  // Returns false if there are not that many bytes left.
  bool spend(uint64_t size) {
    if (size > bytes) return false;
    bytes -= size;
    return true;
  }

  uint64_t bytes = 0;
  size_t fields = kMaxFields;  // Those that are held at one time.
};

// clang-format off
inline constexpr Cause kTooManyValues{ErrorCode::kTooLarge, "a compressed column has more values than max_values"};
inline constexpr Cause kExpandsTooFar{ErrorCode::kTooLarge, "compressed columns unpack to more than max_expansion times their size"};
inline constexpr Cause kTooManyFields{ErrorCode::kTooLarge, "compressed columns have more than 250,000 fields"};
// clang-format on

// Appends a BSON element.
inline void append_element(std::string_view key, Cell value, std::string& out) {
  out += static_cast<char>(value.type);
  out += key;
  out += '\0';
  out += value.bytes;
}

// The most bytes of a document that is put together of values.
inline constexpr size_t kLargestBuilt = size_t{1} << 30;

// What a document begins with until close_document() writes its length.
inline constexpr std::string_view kRoomForLength("\0\0\0", bson::kLengthSize);

// Ends the document that begins at `start`.
inline void close_document(size_t start, std::string& out) {
  out += '\0';
  std::ranges::copy(to_bytes(static_cast<uint32_t>(out.size() - start)),
                    out.data() + start);
}

// Reads the value of an element whose type byte and key the cursor has passed.
Fault read_cell(Cursor& cursor, Cell& cell);

class ColumnDecoder {
 public:
  // Both arguments must outlive the decoder.
  ColumnDecoder(std::string_view column, Allowance& allowance)
      : in_(column), allowance_(&allowance) {}

  // Sets `cell` to the next value, which lasts until the next call or a move of
  // the decoder. Returns false at the end or at a fault, and must then not be
  // called again.
  DOCPEEK_INLINE bool next(Cell& cell) {
    if (stream_.has_next()) [[likely]] {
      if (const Fault fault = stream_.next(cell)) return fail(fault);
    } else if (!next_from_part(cell)) {
      return false;
    }
    return spend(1 + cell.bytes.size());
  }

  const Fault& fault() const { return fault_; }
  const char* position() const { return in_.pos(); }

 private:
  // One step of writing an object of the reference's shape.
  struct Step {
    enum class Does : uint8_t { kOpen, kScalar, kClose, kCloseEmpty };
    Does does;
    uint8_t type = 0;  // For kOpen.
    std::string_view key = {};
  };

  // A container that is being written, by its offsets in `object_`.
  struct Open {
    size_t element;
    size_t length;
  };

  bool fail(Fault fault) {
    fault_ = fault;
    return false;
  }
  bool spend(size_t size) {
    return allowance_->spend(size) || fail({&kExpandsTooFar, in_.pos()});
  }

  bool next_from_part(Cell& cell);
  bool read_part(DeltaStream& stream, Cell& cell);
  bool read_reference();
  bool plan_steps(const Cell& reference, bool opens_arrays);
  bool add_step(const Step& step);
  bool build_object();
  bool end_objects();
  Cell last_object() const;

  Reader in_;
  Allowance* allowance_;
  Fault fault_;
  DeltaStream stream_;  // It has no next value while there are `steps_`.

  // These are for the objects after a reference.
  std::vector<Step> steps_;
  std::vector<DeltaStream> fields_;  // One for each kScalar.
  std::vector<Open> open_;
  size_t most_steps_ = 0;  // How many the allowance has been charged for.

  // The last one, as an element with an empty key. It is empty if that was
  // missing. A stream may point into it, so a move must leave it in place.
  std::unique_ptr<std::string> object_;
};

}  // namespace docpeek::internal::column

#endif  // DOCPEEK_SRC_COLUMN_COLUMN_DECODER_H_
