// Hints: which option would help with an error, as data.
//
// A message names an option as C++ spells it:
//
//   there are several collections; choose with InputOptions::collection from:
//   shop.items, shop.orders
//
// A program that offers the options under other names, as flags or keywords,
// gives its spellings:
//
//   constexpr docpeek::OptionSpelling kFlags[] = {
//       {docpeek::OptionId::kCollection, "--ns"},
//       {docpeek::OptionId::kFormat, "--format"}};
//   std::string text = docpeek::message_with(status, kFlags);
//   // there are several collections; choose with --ns from: shop.items, ...
//
// Or it puts words of its own in a hint's place:
//
//   std::string text = docpeek::reword(status, [](const docpeek::Hint& hint) {
//     return hint.option == docpeek::OptionId::kCollection
//                ? "; pick a collection in the menu"
//                : docpeek::default_wording(hint);
//   });

#ifndef DOCPEEK_HINT_H_
#define DOCPEEK_HINT_H_

#include <span>
#include <string>
#include <string_view>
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

// How a front end writes one option, so that its user could type it.
struct OptionSpelling {
  OptionId option = OptionId::kNone;
  // The option as the object of a sentence: "--ns", or "unwrap_array=True". For
  // kTableAndColumn it names both, as "--table and --column", and for kRange
  // also what makes ranges, as "split and --range".
  std::string_view name = {};
  // What stands around a value that follows the name.
  std::string_view before_value = " ";
  std::string_view after_value = {};
};

// Returns the words for a hint, with options written as in `spellings`. They
// are one of these:
//
// - A clause to append to the description of the error. It begins with its own
//   punctuation: "; name the format with --format".
// - For an unsuited option, all that the message says after the file's name:
//   "--unwrap-array needs a file of JSON text". An option that `spellings`
//   lacks is written as in C++ here.
// - Nothing, if the option would help but `spellings` lacks it.
std::string wording(const Hint& hint,
                    std::span<const OptionSpelling> spellings);

// Returns what the library's own messages say for a hint, which is wording()
// with the names of C++. That is nothing for kLenient, which the description
// names itself, and for kInvalidUtf8, which not every operation has.
std::string default_wording(const Hint& hint);

// The message of `status`, with options written as in `spellings`.
std::string message_with(const absl::Status& status,
                         std::span<const OptionSpelling> spellings);

// The message of `status`, with `word(hint)` in place of each hint's default
// wording.
std::string reword(const absl::Status& status,
                   absl::FunctionRef<std::string(const Hint&)> word);

}  // namespace docpeek

#endif  // DOCPEEK_HINT_H_
