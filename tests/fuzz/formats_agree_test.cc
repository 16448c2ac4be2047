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

}  // namespace
}  // namespace docpeek::test
