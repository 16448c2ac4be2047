// Makes the Builder for a format, and writes the values that all builders
// handle alike: times, regexes, DBPointers, matrices and variants.

#include "docpeek/internal/write/builder.h"

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "docpeek/writer.h"
#include "src/write/builder_for.h"
#include "src/write/encoders.h"

namespace docpeek::internal {
namespace {

// Writes a BEVE extension, a matrix or a variant, to a builder of any format.
// The extension is encoded in BEVE, and then embedded like any other view.
// `head` is the bytes that come before its values.
void embed_extension(Builder& builder, std::string head,
                     std::initializer_list<Node> values) {
  BuilderFor<beve::Encoder> appender(head, {});
  for (const Node& value : values) {
    appender.embed(value, {});
    if (absl::Status status = appender.finish(); !status.ok()) {
      builder.fail(std::move(status));
      return;
    }
  }
  builder.embed(NodeAccess::node(BeveView(head)), {});
}

}  // namespace

std::unique_ptr<Builder> Builder::make(Format format, Destination destination,
                                       const WriteOptions& options) {
  return dispatch(format, [&]<class F>(F) -> std::unique_ptr<Builder> {
    return std::make_unique<BuilderFor<typename F::Encoder>>(destination,
                                                             options);
  });
}

void Builder::time(std::optional<int64_t> milliseconds, bool is_exact) {
  if (!milliseconds) {
    fail(absl::OutOfRangeError("the time is beyond the range of a datetime"));
  } else if (!is_exact && options().exact_times) {
    fail(
        absl::OutOfRangeError("a datetime holds whole milliseconds, and "
                              "WriteOptions::exact_times is set"));
  } else {
    value(Node::of(Kind::kDateTime,
                   {to_bytes(*milliseconds).data(), sizeof(int64_t)}));
  }
}

void Builder::regex(const Regex& regex) {
  const std::string bytes =
      std::string(regex.pattern) + '\0' + std::string(regex.options) + '\0';
  if (std::ranges::count(bytes, '\0') != 2) {
    fail(absl::InvalidArgumentError("a regular expression cannot hold a NUL"));
  }
  value(Node::of(Kind::kRegex, bytes));
}

void Builder::db_pointer(const DbPointer& pointer) {
  value(Node::of(Kind::kDbPointer,
                 bson::db_pointer_bytes(pointer.collection,
                                        Bytes(pointer.id.bytes).chars())));
}

void Builder::matrix(MatrixLayout layout, const Node& extents,
                     const Node& values) {
  const uint8_t order = layout == MatrixLayout::kRowMajor ? beve::kLayoutRight
                                                          : beve::kLayoutLeft;
  embed_extension(*this,
                  {static_cast<char>(beve::kMatrix), static_cast<char>(order)},
                  {extents, values});
}

void Builder::variant(const Variant& variant) {
  if (variant.index >> (64 - beve::kSizeShift) != 0) {
    fail(absl::OutOfRangeError("a variant's index must be below 2^62"));
  }
  embed_extension(*this,
                  static_cast<char>(beve::kVariant) +
                      std::string(beve::size_field(variant.index).view()),
                  {NodeAccess::node(variant.value)});
}

}  // namespace docpeek::internal
