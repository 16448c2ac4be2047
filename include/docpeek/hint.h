// Hints: which option would help with an error, as data.
//
// A message names an option as C++ spells it:
//
//   there are several collections; choose with InputOptions::collection from:
//   shop.items, shop.orders
//
// A program that offers the option under another name, as a flag or a keyword,
// puts its own words in that place:
//
//   std::string text = docpeek::reword(status, [](const docpeek::Hint& hint) {
//     return hint.option == docpeek::OptionId::kCollection
//                ? "; pick a collection in the menu"
//                : docpeek::default_wording(hint);
//   });

#ifndef DOCPEEK_HINT_H_
#define DOCPEEK_HINT_H_

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/error.h"

namespace docpeek {

// What the caller could do about an error with one option.
struct Hint {
  OptionId option = OptionId::kNone;
  // Values to choose from, where they are known: the names of formats or of
  // collections, or tables with their columns, as "orders (id, doc)". They come
  // from the input, so escape them before they reach a terminal.
  std::vector<std::string> choices = {};
  // False if setting or changing the option would help. True if the option does
  // not suit this input, and has to be left out.
  bool is_unsuited = false;

  friend bool operator==(const Hint&, const Hint&) = default;
};

// The hints of an error, in the order of its message. Most errors have none,
// and one that reports several collections of a dump may have several. They
// travel in the status as a payload.
std::vector<Hint> hints_of(const absl::Status& status);

// Returns what the library's own messages say for a hint. It is one of these:
//
// - A clause to append to the description of the error. It begins with its own
//   punctuation: "; name the format with InputOptions::format".
// - For an unsuited option, all that the message says after the file's name:
//   "InputOptions::unwrap_array needs a file of JSON text".
// - Nothing, for kLenient, which the description names itself, and for
//   kInvalidUtf8, which not every operation has.
std::string default_wording(const Hint& hint);

// The message of `status`, with `word(hint)` in place of each hint's default
// wording.
std::string reword(const absl::Status& status,
                   absl::FunctionRef<std::string(const Hint&)> word);

}  // namespace docpeek

#endif  // DOCPEEK_HINT_H_
