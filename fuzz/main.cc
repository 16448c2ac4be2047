// libFuzzer's entry points. It ignores flags with two dashes, and these are
// ours:
//
//   --target=NAME    the target to run; without it, the names are listed
//   --seeds=FOLDER   writes the target's seeds there first

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <span>
#include <string>
#include <string_view>

#include "fuzz/target.h"

namespace {

const docpeek::fuzz::Target* chosen = nullptr;

std::string flag(std::span<char*> arguments, std::string_view prefix) {
  for (const std::string_view argument : arguments) {
    if (argument.starts_with(prefix)) {
      return std::string(argument.substr(prefix.size()));
    }
  }
  return "";
}

}  // namespace

// NOLINTBEGIN(*-identifier-naming)
extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  const std::span arguments(*argv, static_cast<size_t>(*argc));
  const auto& targets = docpeek::fuzz::targets();
  const std::string name = flag(arguments, "--target=");
  if (!targets.contains(name)) {
    for (const auto& target : targets) std::cout << target.first << '\n';
    std::exit(name.empty() ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  chosen = &targets.at(name);
  if (const std::string folder = flag(arguments, "--seeds="); !folder.empty()) {
    int count = 0;
    for (const std::string& seed : chosen->seeds()) {
      std::ofstream(folder + "/seed-" + std::to_string(++count)) << seed;
    }
  }
  return 0;
}

// libFuzzer gives each input a heap buffer of exactly its size.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen->run({reinterpret_cast<const char*>(data), size});
  return 0;
}
// NOLINTEND(*-identifier-naming)
