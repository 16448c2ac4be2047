#include "docpeek/hint.h"

#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "src/core/message_parts.h"

namespace docpeek {

std::vector<Hint> hints_of(const absl::Status& status) {
  std::vector<Hint> hints;
  for (internal::MessagePart& part : internal::stored_parts(status)) {
    if (Hint* const hint = std::get_if<Hint>(&part)) {
      hints.push_back(std::move(*hint));
    }
  }
  return hints;
}

std::string message_with(const absl::Status& status,
                         std::span<const OptionSpelling> spellings) {
  return reword(status, [spellings](const Hint& hint) {
    return wording(hint, spellings);
  });
}

std::string reword(const absl::Status& status,
                   absl::FunctionRef<std::string(const Hint&)> word) {
  return internal::render(internal::parts_of(status), word);
}

}  // namespace docpeek
