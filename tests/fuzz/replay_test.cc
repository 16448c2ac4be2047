// Runs the fuzz targets on their seeds and on fuzz/regressions.txt, with any
// compiler. A target aborts unless its properties hold.

#include <cstddef>
#include <sstream>
#include <string>

#include "docpeek/mongo.h"
#include "fuzz/json_syntax.h"
#include "fuzz/mongo_inputs.h"
#include "fuzz/target.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

TEST(FuzzReplay, Seeds) {
  for (const auto& [name, target] : fuzz::targets()) {
    const fuzz::Seeds seeds = target.seeds();
    EXPECT_FALSE(seeds.empty()) << name;
    for (const std::string& seed : seeds) {
      target.run(GuardedBytes(seed).bytes());
    }
  }
}

TEST(FuzzReplay, Regressions) {
  std::istringstream lines(read_file("fuzz/regressions.txt"));
  size_t inputs = 0;
  for (std::string line; std::getline(lines, line);) {
    if (line.empty() || line.starts_with('#')) continue;
    const size_t space = line.find(' ');
    const auto target = fuzz::targets().find(line.substr(0, space));
    ASSERT_NE(target, fuzz::targets().end()) << line;
    target->second.run(GuardedBytes(hex(line.substr(space))).bytes());
    ++inputs;
  }
  EXPECT_GT(inputs, 0);
}

// An operator that refuses the grammar's arguments would never be evaluated.
TEST(FuzzReplay, TheMongoGrammarSuitsEveryOperator) {
  for (const std::string& text : fuzz::pipelines_of_each_operator()) {
    const absl::Status status = mongo::Pipeline::parse(text).status();
    EXPECT_TRUE(status.ok())
        << text << ": " << status
        << "; see kOperatorArguments in fuzz/mongo_inputs.cc";
  }
}

TEST(FuzzReplay, TheJsonOracleKnowsTheGrammar) {
  EXPECT_TRUE(fuzz::is_json(R"( {"é\ud800":[-0.5e+400, true,null ,{}]} )"));
  for (const char* text : {"", "01", "1.", "[1,]", "{1:2}", "\"\t\"", R"("\x")",
                           "\"\xED\xA0\x80\"", "\"\xC0\x80\"", "1 2", "NaN"}) {
    EXPECT_FALSE(fuzz::is_json(text)) << text;
  }
}

}  // namespace
}  // namespace docpeek::test
