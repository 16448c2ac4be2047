#include "fuzz/target.h"

#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
#include <string_view>

#include "tests/support/generate.h"

namespace docpeek::fuzz {
namespace {

std::map<std::string, Target>& registry() {
  static std::map<std::string, Target> all;
  return all;
}

}  // namespace

const std::map<std::string, Target>& targets() { return registry(); }

Register::Register(const char* name, void (*run)(std::string_view),
                   Seeds (*seeds)()) noexcept {
  registry()[name] = {run, seeds};
}

Register::Register(const char* name, void (*run)(Format, std::string_view),
                   Seeds (*seeds)(Format)) noexcept {
  for (const Format format : kAllFormats) {
    registry()[std::string(to_string(format)) + "_" + name] = {
        [=](std::string_view bytes) { run(format, bytes); },
        [=] { return seeds(format); }};
  }
}

void check(bool holds, const char* property, const char* file, int line) {
  if (holds) return;
  std::fprintf(stderr, "%s:%d: does not hold: %s\n", file, line, property);
  std::abort();
}

Seeds documents(Format format) {
  test::Generator generator(1);
  Seeds seeds(64);
  for (std::string& seed : seeds) seed = generator.document(format);
  return seeds;
}

bool is_damage(const Error& error) {
  return error.code >= ErrorCode::kTruncated;
}

bool same(AnyView a, AnyView b) {
  return a.error() == b.error() && a.type() == b.type() &&
         a.offset() == b.offset() &&
         a.get<bool>().value_or(false) == b.get<bool>().value_or(false);
}

}  // namespace docpeek::fuzz
