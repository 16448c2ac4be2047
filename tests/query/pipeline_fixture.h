// Runs pipelines over records that are written as text, in each format.

#ifndef DOCPEEK_TESTS_QUERY_PIPELINE_FIXTURE_H_
#define DOCPEEK_TESTS_QUERY_PIPELINE_FIXTURE_H_

#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/from_json.h"
#include "docpeek/mongo.h"
#include "docpeek/to_json.h"
#include "gtest/gtest.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {

// Returns a document whose member r is the array of the records.
inline std::string holder_of(Format format, const std::string& records) {
  return from_json(format, "{r: [" + records + "]}",
                   {.lenient = true, .write = {.mode = JsonMode::kCanonical}})
      .value();
}

// Returns the results as JSON with no quotes, or the error.
inline std::string results_over(const mongo::Pipeline& pipeline, Format format,
                                const std::string& records) {
  const std::string bytes = holder_of(format, records);
  std::string text;
  const absl::Status status =
      pipeline.run(AnyView(format, bytes)["r"].elements(), [&](AnyView result) {
        text += json(result);
        return absl::OkStatus();
      });
  std::erase(text, '"');
  return status.ok() ? text : std::string(status.message());
}

template <class F>
class PipelineTest : public testing::Test {
 protected:
  static std::string run(const std::string& stages, const std::string& records,
                         mongo::Options options = {}) {
    // The records are also the collection c.
    options.collections =
        [&](const std::string& name,
            const mongo::TakeResult& take) -> absl::StatusOr<bool> {
      if (name != "c") return false;
      const std::string bytes = holder_of(F::kFormat, records);
      for (const AnyView record : AnyView(F::kFormat, bytes)["r"].elements()) {
        if (absl::Status status = take(record); !status.ok()) return status;
      }
      return true;
    };
    const absl::StatusOr<mongo::Pipeline> pipeline =
        mongo::Pipeline::parse(stages, options);
    return pipeline.ok() ? results_over(*pipeline, F::kFormat, records)
                         : pipeline.status().ToString();
  }
  static std::string value(const std::string& expression,
                           const std::string& record = "{}") {
    const std::string text =
        run("[{$replaceWith: {v: " + expression + "}}]", record);
    return text.starts_with("{v:") ? text.substr(3, text.size() - 4) : text;
  }
  static std::string project(const std::string& projection,
                             const std::string& record) {
    return results_over(
        mongo::Pipeline::find(
            {.projection = mongo::Projection::parse(projection).value()}),
        F::kFormat, record);
  }
};

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_QUERY_PIPELINE_FIXTURE_H_
