// The records that the benchmarks read, each in four encodings.

#ifndef DOCPEEK_BENCH_DATA_H_
#define DOCPEEK_BENCH_DATA_H_

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "bench/ratios.h"
#include "docpeek/docpeek.h"

namespace docpeek::bench {

using Texts = std::vector<std::string_view>;

// One set of records, as JSON text and in each binary format. All its bytes
// last until the program ends, and the JSON text is padded for simdjson.
struct DataSet {
  std::string name;
  std::string path;  // The path of the string that the lookups read.
  Texts json;
  std::array<Texts, kAllFormats.size()> binary;

  const Texts& in(Format format) const {
    return binary[static_cast<size_t>(format)];
  }
};

// Loads statuses, quakes, zips or citm from `folder` if it is there, and
// otherwise makes up records of the same shape.
DataSet load_set(const std::string& folder, const std::string& name);

// Makes up `count` different records in the shape of statuses, quakes or zips.
DataSet invent_set(const std::string& name, std::string path, size_t count);

// Makes a set from `lines`, which has one JSON text on each line.
DataSet make_set(std::string name, std::string path, std::string lines);

// Calls `add(F())` for each format.
template <class Add>
void for_each_format(const Add& add){
#define DOCPEEK_ADD(F) add(F());
    DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_ADD)
#undef DOCPEEK_ADD
}

// "BSON", "JSONB" or "BEVE".
std::string title_of(Format format);

// Calls `read` on every record. It is flattened, so that it compiles to the
// loop that a user would write. A reader that takes microseconds opts out with
// DOCPEEK_OUTLINE, or it would take minutes to compile.
template <class Read>
[[gnu::flatten]] size_t pass_over(const Texts& records, Read& read) {
  size_t total = 0;
  for (const std::string_view record : records) total += read(record);
  return total;
}

// A job that gives each record to `read`, which returns a size.
template <class Read>
Job job_over(std::string table, std::string row, std::string column,
             const Texts& records, Read read) {
  auto pass = [records, read = std::move(read)]() mutable {
    return pass_over(records, read);
  };
  return {std::move(table), std::move(row), std::move(column), records.size(),
          std::move(pass)};
}

template <class F>
std::string_view text_of(const View<F>& value) {
  return value.template get<std::string_view>().value_or("");
}

}  // namespace docpeek::bench

#endif  // DOCPEEK_BENCH_DATA_H_
