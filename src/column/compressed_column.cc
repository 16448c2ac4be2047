// Implements CompressedColumn of docpeek/bson/column.h, on a ColumnDecoder.

#include <cstdint>
#include <memory>

#include "docpeek/bson/column.h"
#include "docpeek/internal/formats/bson/policy.h"
#include "src/column/column_decoder.h"

namespace docpeek {
namespace {

using internal::Cause;
using internal::Node;
using internal::NodeAccess;

// clang-format off
constexpr Cause kNotColumn{ErrorCode::kWrongType, "expected a compressed column, which is BSON's binary of subtype 7"};
constexpr Cause kMissingValue{ErrorCode::kNotFound, "the column has no value here"};
// clang-format on

Node column_in(const Node& binary) {
  const bool is_column = binary.kind() == internal::Kind::kBinary &&
                         binary.detail() == internal::bson::kColumn;
  return is_column ? binary
                   : Node::of_fault(binary.origin, Format::kBson,
                                    binary.mismatch(kNotColumn));
}

}  // namespace

struct CompressedColumn::Iterator::State {
  State(const Node& column, const ColumnLimits& limits)
      : binary(column),
        values_left(limits.max_values),
        allowance(internal::column::Allowance::of(column.size(), limits)),
        decoder(column.bytes(), allowance) {}

  Node node_of(internal::column::Cell cell) const {
    if (cell.is_missing()) {
      return binary.fail({&kMissingValue, decoder.position()});
    }
    const char* const start = cell.bytes.data();
    const bool is_stored = std::less_equal()(binary.begin, start) &&
                           std::less_equal()(start, binary.end);
    internal::Cursor cursor = internal::Cursor::over(
        internal::Reader(cell.bytes),
        is_stored ? binary.origin
                  : internal::Origin(
                        start, binary.origin.offset_of(decoder.position())),
        Format::kBson);
    return Bson::read_as(cell.type, cursor);
  }

  Node binary;
  uint64_t values_left;
  internal::column::Allowance allowance;
  internal::column::ColumnDecoder decoder;
};

CompressedColumn::CompressedColumn(const AnyView& binary, ColumnLimits limits)
    : binary_(column_in(NodeAccess::node(binary))), limits_(limits) {}

CompressedColumn::CompressedColumn(Bytes contents, ColumnLimits limits)
    : binary_(Node::of(internal::Kind::kBinary, contents.chars())),
      limits_(limits) {}

CompressedColumn::Iterator CompressedColumn::begin() const {
  return Iterator(*this);
}

CompressedColumn::Iterator::Iterator(const CompressedColumn& column) {
  if (column.binary_.ok()) {
    state_ = std::make_unique<State>(column.binary_, column.limits_);
    ++*this;
  } else {
    value_ = NodeAccess::wrap<BsonView>(column.binary_);
  }
}

CompressedColumn::Iterator::Iterator(Iterator&& other) noexcept = default;
CompressedColumn::Iterator& CompressedColumn::Iterator::operator=(
    Iterator&& other) noexcept = default;
CompressedColumn::Iterator::~Iterator() = default;

CompressedColumn::Iterator& CompressedColumn::Iterator::operator++() {
  has_ended_ = state_ == nullptr;
  if (has_ended_) return *this;
  State& state = *state_;
  internal::column::Cell cell;
  Node value{};
  if (!state.decoder.next(cell)) {
    has_ended_ = !state.decoder.fault();
    if (!has_ended_) value = state.binary.fail(state.decoder.fault());
  } else if (state.values_left-- == 0) {
    value = state.binary.fail(
        {&internal::column::kTooManyValues, state.decoder.position()});
  } else {
    value = state.node_of(cell);
  }
  value_ = has_ended_ ? BsonView() : NodeAccess::wrap<BsonView>(value);
  if (has_ended_ || (!value.ok() && value.fault().cause != &kMissingValue)) {
    state_ = nullptr;
  }
  return *this;
}

}  // namespace docpeek
