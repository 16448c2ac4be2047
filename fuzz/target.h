// A fuzz target: properties that hold for any bytes. libFuzzer runs the targets
// through main.cc, and so do the tests, on seeds and regression inputs.

#ifndef DOCPEEK_FUZZ_TARGET_H_
#define DOCPEEK_FUZZ_TARGET_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/docpeek.h"

// Aborts unless the property holds.
#define FUZZ_CHECK(property)                                               \
  ::docpeek::fuzz::check(static_cast<bool>(property), #property, __FILE__, \
                         __LINE__)

namespace docpeek::fuzz {

using Seeds = std::vector<std::string>;

struct Target {
  std::function<void(std::string_view)> run;
  std::function<Seeds()> seeds;
};

// Returns all the registered targets, by name.
const std::map<std::string, Target>& targets();

// A constant of this type adds a target.
struct Register {
  Register(const char* name, void (*run)(std::string_view),
           Seeds (*seeds)()) noexcept;
  // Adds bson_NAME, jsonb_NAME and beve_NAME.
  Register(const char* name, void (*run)(Format, std::string_view),
           Seeds (*seeds)(Format)) noexcept;
};

void check(bool holds, const char* property, const char* file, int line);

// Valid documents, one a seed.
Seeds documents(Format format);

// A heap copy with no spare byte, so that ASan sees any read past its end.
class ExactBytes {
 public:
  explicit ExactBytes(std::string_view bytes)
      : bytes_(bytes.begin(), bytes.end()) {}
  std::string_view view() const { return {bytes_.data(), bytes_.size()}; }

 private:
  std::vector<char> bytes_;
};

// Whether the error is about the bytes, and not about what was asked of them.
bool is_damage(const Error& error);

// Whether both are the same value in one buffer, or the same error.
bool same(AnyView a, AnyView b);

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_TARGET_H_
