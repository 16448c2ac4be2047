// Runs fuzz/formats_agree.cc, which aborts if two formats give different
// answers, on seeded random documents and questions.

#include <string>

#include "fuzz/target.h"
#include "gtest/gtest.h"
#include "tests/support/generate.h"

namespace docpeek::test {
namespace {

TEST(FormatsAgree, OnRandomDocumentsAndQuestions) {
  const auto target = fuzz::targets().find("formats_agree");
  ASSERT_NE(target, fuzz::targets().end());
  Generator random(2026);
  for (int round = 0; round < 3000; ++round) {
    const std::string question = random.question();
    target->second.run(question + "\n" + random.document(Format::kBson));
  }
}

// These targets take a line that is no query as the seed of a random one.
TEST(FormatsAgree, OnRandomQueriesOfMongoDb) {
  for (const char* name : {"mongo_filter", "mongo_pipeline"}) {
    const auto target = fuzz::targets().find(name);
    ASSERT_NE(target, fuzz::targets().end());
    for (int round = 0; round < 3000; ++round) {
      target->second.run(std::to_string(round) + "\n" + std::to_string(round));
    }
  }
}

}  // namespace
}  // namespace docpeek::test
