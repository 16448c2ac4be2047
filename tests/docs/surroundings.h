// What the manual's C++ fragments take for granted.

#ifndef DOCPEEK_TESTS_DOCS_SURROUNDINGS_H_
#define DOCPEEK_TESTS_DOCS_SURROUNDINGS_H_

#include <cstddef>
#include <iostream>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/arrow.h"
#include "docpeek/bson/column.h"
#include "docpeek/csv.h"
#include "docpeek/dataset.h"
#include "docpeek/diagnosis.h"
#include "docpeek/docpeek.h"
#include "docpeek/edit.h"
#include "docpeek/from_json.h"
#include "docpeek/io.h"
#include "docpeek/mongo.h"
#include "docpeek/output_file.h"
#include "docpeek/patch.h"
#include "docpeek/query.h"
#include "docpeek/schema.h"
#include "docpeek/structs.h"
#include "docpeek/to_json.h"
#include "docpeek/transcode.h"
#include "docpeek/value.h"
#include "docpeek/writer.h"

namespace docpeek::test {

struct Surroundings {
  static void use(const auto&... /*values*/) {}
  static absl::Status send(std::string_view /*piece*/) { return {}; }

  std::string bytes;
  std::string line;
  BsonView doc;
  BsonView record;
  BsonView bson_view;
  BeveView beve_view;
  Records<Bson> records;
  std::vector<AnyView> views;
  std::vector<BsonView> cities;
  absl::StatusOr<MappedFile> file;
  absl::StatusOr<mongo::Filter> filter;
  size_t count = 0;
  double total = 0;
};

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_DOCS_SURROUNDINGS_H_
