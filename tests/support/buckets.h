// Builds compressed columns and the buckets of a time series, with none of the
// library's code.

#ifndef DOCPEEK_TESTS_SUPPORT_BUCKETS_H_
#define DOCPEEK_TESTS_SUPPORT_BUCKETS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace docpeek::test {

// Returns a Simple-8b word whose selector takes `head_bits`, with these slots.
std::string word(uint64_t selector, int head_bits, int slot_bits,
                 const std::vector<uint64_t>& slots);

// Returns a part of a column with one word for each difference. A nullopt is a
// missing value. There may be 16.
std::string differences(const std::vector<std::optional<int64_t>>& steps,
                        uint8_t control = 0x80);

// A part that repeats the last difference 120 * `runs` times, for 1 to 16 runs.
std::string repeats(int runs);

// Returns the bucket of a series whose fields are "t" and "m". Its measurements
// have the times `first`, `first` + 1 and so on in milliseconds, and in "n" the
// same numbers, except for every third. `count` is at least 1.
std::string bucket(int version, const std::string& meta, int64_t first,
                   int count);

// Returns a bucket of version 2 with these elements in its data.
std::string bucket_with(const std::string& data);
std::string column_element(std::string_view key, const std::string& column);

inline constexpr const char* kSeriesMetadata =
    R"({"type":"timeseries","options":{"timeseries":{"timeField":"t","metaField":"m"}}})";

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_BUCKETS_H_
