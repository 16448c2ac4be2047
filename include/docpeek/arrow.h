// The values of a Dataset as a table, through Arrow's C stream interface. It
// needs none of Arrow's libraries.
//
//   ArrowArrayStream stream;
//   absl::Status status = docpeek::arrow::export_stream(dataset, {}, &stream);
//
// Each object is a row, and each of its keys a column. No value is changed to
// fit a type: a column that no other type holds exactly becomes Extended JSON
// text. docs/python.md has the rules.

#ifndef DOCPEEK_ARROW_H_
#define DOCPEEK_ARROW_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/arrow_abi.h"
#include "docpeek/dataset.h"
#include "docpeek/path.h"

namespace docpeek::arrow {

enum class ColumnType : uint8_t {
  kNull,
  kBool,
  kInt8,
  kInt16,
  kInt32,
  kInt64,
  kUint8,
  kUint16,
  kUint32,
  kUint64,
  kFloat32,
  kFloat64,
  kDecimal128,
  kString,
  kBinary,
  kObjectId,  // Text of 24 hexadecimal digits.
  kUuid,
  kTimestamp,
  kJson,  // Relaxed Extended JSON text, which holds any value.
  kStruct,
  kList,
};

enum class TimeUnit : uint8_t {
  kSeconds,
  kMilliseconds,
  kMicroseconds,
  kNanoseconds
};

// A column of a table, a field of a struct, or the elements of a list.
struct Column {
  std::string name = {};
  ColumnType type = ColumnType::kNull;
  // The fields of a kStruct, or one column for the elements of a kList.
  std::vector<Column> children = {};
  bool is_nullable = true;
  // For kStruct: whether a key with no field is an error. Otherwise its value
  // is not read.
  bool is_closed = false;
  // For kDecimal128: its digits in all, and those after the point.
  int precision = 38;
  int scale = 0;
  uint8_t subtype = 0;  // For kBinary: BSON's subtype.
  // For kTimestamp. The zone may be empty; the times are in UTC whatever it is.
  TimeUnit unit = TimeUnit::kMilliseconds;
  std::string zone = "UTC";

  friend bool operator==(const Column&, const Column&) = default;
};

// The columns of a table.
struct Table {
  std::vector<Column> columns = {};
  // Whether a key with no column is an error. Otherwise its value is not read.
  bool is_closed = false;
  // Whether the one column holds each whole value, and not one of its members.
  bool holds_whole_values = false;

  friend bool operator==(const Table&, const Table&) = default;
};

// The deepest that columns may nest. What lies deeper is inferred as kJson.
inline constexpr size_t kMaxNesting = 24;
// An inferred struct has at most this many fields, and a table this many
// columns. An object with more keys becomes kJson.
inline constexpr size_t kMaxFields = 256;
inline constexpr size_t kMaxColumns = 4096;
// Other names for these two.
inline constexpr size_t kMostFields = kMaxFields;
inline constexpr size_t kMostColumns = kMaxColumns;
// The sample of an input that can be read only once, in values.
inline constexpr uint64_t kDefaultSample = 10'000;

struct Options {
  // If there are any, each path is a column that is named like it, and nothing
  // else is read. A path with [*] (pattern.h) gives a list of its matches.
  std::vector<Path> fields = {};
  // If it is set, nothing is inferred. With `fields` it has a column for each.
  std::optional<Table> table = std::nullopt;
  // Infers from the first this many values, which are held in memory, but from
  // no more than 64 MiB. By default it takes them all, in a pass of its own.
  // For an input that can be read only once it takes kDefaultSample, and a note
  // says so if more follow.
  std::optional<uint64_t> sample = std::nullopt;
  // A batch ends once it has about this many bytes.
  size_t batch_size = size_t{8} << 20;
  // Gives each field of a struct a column of its own, named like "user.name".
  // What is in a list stays as it is. `table` and infer() have the columns
  // before that.
  bool flatten = false;
  // For a reader that keeps every batch: ends the stream with an error once its
  // cells, without their text, take over 256 MiB and over 1,000 bytes for each
  // value.
  bool refuse_sparse = false;
  // Takes the error that ends the stream, of which Arrow's interface passes on
  // only the text. It is called inside get_next().
  std::function<void(const absl::Status&)> on_error = nullptr;
};

// Returns the table that export_stream() would make.
absl::StatusOr<Table> infer(const Dataset& dataset,
                            const Options& options = {});

// Returns the options with a `table` that comes as near to a consumer's wish as
// the values allow, which takes a pass or more. A column whose type is not
// supported, or does not fit a value, gets the inferred one. An input that can
// be read only once gets all of the wish if its types are supported, and
// otherwise none.
absl::StatusOr<Options> with_requested_schema(const Dataset& dataset,
                                              const ArrowSchema& wish,
                                              Options options = {});

// Makes `out` a stream of the dataset's values, which the caller must release.
// Its batches are made on the dataset's threads, a few ahead of the reader. A
// value that does not fit its column ends the stream, with an error that names
// the record and the path.
absl::Status export_stream(const Dataset& dataset, const Options& options,
                           ArrowArrayStream* out);

// Converts between a Table and Arrow's struct of its columns. What Arrow's
// types do not tell travels as metadata, under keys that begin with "docpeek.".
// The caller must release `out`.
absl::Status export_schema(const Table& table, ArrowSchema* out);
// A type that no ColumnType stands for is refused by name. Large and view types
// count as the plain types, so large_string is kString.
absl::StatusOr<Table> import_schema(const ArrowSchema& schema);

}  // namespace docpeek::arrow

#endif  // DOCPEEK_ARROW_H_
