// A Writer that is given a view into its own destination.

#include <span>
#include <string>

#include "docpeek/writer.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

class OwnDestinationTest : public CommandTest {};
DOCPEEK_TEST_EACH_FORMAT(OwnDestinationTest);

TEST_P(OwnDestinationTest, AContainerStaysPutUntilTheRecordEnds) {
  const std::string text = R"({"s":")" + std::string(500, 'x') + "\"}";
  std::string buffer = bytes(text);
  buffer.shrink_to_fit();
  const size_t first_size = buffer.size();
  const AnyView doc(GetParam(), buffer);
  AnyWriter out(GetParam(), buffer);
  out.begin_object()
      .member("a", doc)
      .member("b", doc["s"].get<std::string_view>().value())
      .member("c", doc)
      .end_object();
  EXPECT_EQ(buffer.size(), first_size);
  ASSERT_TRUE(out.finish().ok());
  EXPECT_EQ(json(AnyView(GetParam(), keep(buffer.substr(first_size)))),
            R"({"a":)" + text + R"(,"b":")" + std::string(500, 'x') +
                R"(","c":)" + text + "}");
}

TEST_P(OwnDestinationTest, ASpanRefusesWhatItWouldOverwrite) {
  std::string buffer = bytes(R"({"n":1})");
  const size_t size = buffer.size();
  buffer.resize(4 * size);
  const AnyView doc(GetParam(), Bytes(buffer.data(), size));
  AnyWriter out(GetParam(), std::span(buffer));
  EXPECT_THAT(std::string(out.value(doc).finish().message()),
              testing::HasSubstr("lies in the span"));
  // A record that is finished is out of harm's way.
  ASSERT_TRUE(out.value(AnyView(GetParam(), keep(buffer.substr(0, size))))
                  .finish()
                  .ok());
  EXPECT_TRUE(out.value(doc).finish().ok());
  EXPECT_EQ(buffer.substr(size, size), buffer.substr(0, size));
}

}  // namespace
}  // namespace docpeek::test
