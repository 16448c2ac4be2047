// Wanders through a document that nothing has validated. The input's last bytes
// choose the way.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "fuzz/accessors.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::navigate_target {
namespace {

constexpr size_t kSteps = 8;

void check_header(Format format, std::string_view bytes, size_t offset) {
  const Result<Header> header = peek(format, bytes, offset);
  const auto located = open_at(format, bytes, offset);
  if (!located || located->view.offset() != offset) return;
  FUZZ_CHECK(header && header->type == located->view.type());
  FUZZ_CHECK(header->byte_size.value_or(located->byte_size) ==
             located->byte_size);
  if (header->count) FUZZ_CHECK(*header->count == *located->view.size());
}

void run(Format format, std::string_view input) {
  const size_t size = input.size() - std::min(input.size(), kSteps);
  const ExactBytes bytes(input.substr(0, size));
  const std::string_view choices = input.substr(size);

  // Every value seen so far may be the next.
  std::vector<AnyView> seen = {AnyView(format, bytes.view())};
  for (const char choice : choices) {
    const size_t back = static_cast<uint8_t>(choice) % seen.size();
    const AnyView value = seen[seen.size() - 1 - back];
    check_header(format, bytes.view(), value.offset());
    check_header(format, bytes.view(), static_cast<uint8_t>(choice));
    const Reading reading = read_everything(value, bytes.view());
    seen.insert(seen.end(), reading.children.begin(), reading.children.end());
  }
}

Seeds seeds(Format format) {
  Seeds all = documents(format);
  for (std::string& seed : all) seed += "\1\1\2\1\3\2\5\1";
  return all;
}

const Register navigate("navigate", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::navigate_target
