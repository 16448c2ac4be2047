// What the programs of release 1.1.0 share.

#ifndef DOCPEEK_TESTS_COMPATIBILITY_1_1_0_SAMPLES_H_
#define DOCPEEK_TESTS_COMPATIBILITY_1_1_0_SAMPLES_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/docpeek.h"
#include "docpeek/from_json.h"
#include "docpeek/to_json.h"
#include "gtest/gtest.h"

namespace release_1_1_0 {

using docpeek::AnyView;
using docpeek::Format;

inline std::string sample_path(std::string_view name) {
  return "tests/compatibility/1.1.0/files/" + std::string(name);
}

// The three records of files/birds.jsonl.
inline std::string birds_path(Format format) {
  return sample_path("birds.") + std::string(docpeek::to_string(format));
}

inline docpeek::Path path_of(std::string_view text) {
  return docpeek::Path::parse(text).value();
}

// Returns a sink that appends to `out`.
inline auto sink_to(std::string& out) {
  return [&out](std::string_view bytes) {
    out += bytes;
    return absl::OkStatus();
  };
}

// Returns a function that appends each value to `out`, as JSON and a space.
inline auto print_to(std::string& out) {
  return [&out](const AnyView& value) {
    out += docpeek::to_json(value).value() + " ";
    return absl::OkStatus();
  };
}

}  // namespace release_1_1_0

#endif  // DOCPEEK_TESTS_COMPATIBILITY_1_1_0_SAMPLES_H_
