// What the programs of release 1.2.0 share.

#ifndef DOCPEEK_TESTS_COMPATIBILITY_1_2_0_SAMPLES_H_
#define DOCPEEK_TESTS_COMPATIBILITY_1_2_0_SAMPLES_H_

#include <filesystem>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/docpeek.h"
#include "docpeek/from_json.h"
#include "docpeek/output_file.h"
#include "docpeek/to_json.h"
#include "gtest/gtest.h"

namespace release_1_2_0 {

using docpeek::AnyView;
using docpeek::BsonView;
using docpeek::ErrorCode;
using docpeek::Format;

// files/ORIGINS says what each file holds.
inline std::string sample_path(std::string_view name) {
  return "tests/compatibility/1.2.0/files/" + std::string(name);
}

// Returns a path at which there is nothing yet.
inline std::string new_path(std::string_view name) {
  std::string path = testing::TempDir() + "/release-1.2.0-" + std::string(name);
  std::filesystem::remove_all(path);
  return path;
}

// Returns the path of a new file with these bytes.
inline std::string new_file(std::string_view name, std::string_view bytes) {
  std::string path = new_path(name);
  EXPECT_TRUE(docpeek::replace_file(path, bytes).ok());
  return path;
}

inline std::string bytes_of(const std::string& path) {
  const docpeek::MappedFile file = docpeek::MappedFile::open(path).value();
  return std::string(file.bytes());
}

inline docpeek::Path path_of(std::string_view text) {
  return docpeek::Path::parse(text).value();
}

inline std::string encoded(Format format, std::string_view text) {
  return docpeek::from_json(format, text).value();
}

inline std::string json(const AnyView& value) {
  return docpeek::to_json(value).value();
}

// Returns a function that appends each value to `out`, as JSON and a space.
inline auto print_to(std::string& out) {
  return [&out](const AnyView& value) {
    out += json(value) + " ";
    return absl::OkStatus();
  };
}

}  // namespace release_1_2_0

#endif  // DOCPEEK_TESTS_COMPATIBILITY_1_2_0_SAMPLES_H_
