// The operators that look for one text in another.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "docpeek/internal/value/utf8.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// memmem() takes linear time whatever is looked for.
size_t find_text(std::string_view text, std::string_view wanted, size_t from) {
  if (from > text.size()) return std::string_view::npos;
  if (wanted.empty()) return from;
  if (text.empty()) return std::string_view::npos;
  const auto* const found = static_cast<const char*>(memmem(
      text.data() + from, text.size() - from, wanted.data(), wanted.size()));
  return found == nullptr ? std::string_view::npos
                          : static_cast<size_t>(found - text.data());
}

Node split_text(const Expression& call, Evaluation& run) {
  const Node text = argument(call, 0, run);
  const Node separator = argument(call, 1, run);
  if (is_nullish(text) || is_nullish(separator)) return null_value();
  if (text.kind() != Kind::kText) return misuse(call, text, run);
  if (separator.kind() == Kind::kRegex) {
    return run.refuse("$split by a pattern is not supported");
  }
  if (separator.kind() != Kind::kText) return misuse(call, separator, run);
  if (separator.size() == 0) return misuse(call, run);
  const size_t start = run.composer.begin();
  for (size_t from = 0; run.spend(1);) {
    const size_t found = find_text(text.bytes(), separator.bytes(), from);
    Node part = Node::of(Kind::kText, text.bytes().substr(from, found - from));
    part.origin = text.origin;
    run.composer.add(part);
    if (found == std::string_view::npos) break;
    from = found + separator.size();
  }
  return run.composer.make_array(start);
}

template <bool InCharacters>
Node index_of_text(const Expression& call, Evaluation& run) {
  const Node input = argument(call, 0, run);
  if (is_nullish(input)) return null_value();
  if (input.kind() != Kind::kText) return misuse(call, input, run);
  const Node sought = argument(call, 1, run);
  if (sought.kind() != Kind::kText) return misuse(call, sought, run);
  const auto [first, end] = search_range(call, run);
  const std::string_view text = run.valid_utf8(input).bytes();
  const std::string_view wanted = run.valid_utf8(sought).bytes();
  const Node none = run.make_int32(-1);
  if (end < first) return none;
  if (!InCharacters) {
    const size_t found = find_text(text.substr(0, static_cast<size_t>(end)),
                                   wanted, static_cast<size_t>(first));
    return found == std::string_view::npos
               ? none
               : run.make_int32(static_cast<int64_t>(found));
  }
  if (first == 0 && text.empty() && wanted.empty()) return run.make_int32(0);
  // Here a match need only begin before the end.
  Reader in(text);
  for (int64_t i = 0; i < first && !in.empty(); ++i) read_utf8(in);
  const size_t found = find_text(in.rest(), wanted, 0);
  if (in.empty() || found == std::string_view::npos) return none;
  const int64_t index =
      first +
      static_cast<int64_t>(count_characters(in.rest().substr(0, found)));
  return index < end ? run.make_int32(index) : none;
}

template <bool ReplacesAll>
Node replace_text(const Expression& call, Evaluation& run) {
  const std::array parts = {argument(call, 0, run), argument(call, 1, run),
                            argument(call, 2, run)};
  if (parts[1].kind() == Kind::kRegex) {
    return run.refuse("replacing a pattern is not supported");
  }
  for (const Node& part : parts) {
    if (!is_nullish(part) && part.kind() != Kind::kText) {
      return misuse(call, part, run);
    }
  }
  if (std::ranges::any_of(parts,
                          [](const Node& part) { return is_nullish(part); })) {
    return null_value();
  }
  const std::string_view text = run.valid_utf8(parts[0]).bytes();
  const std::string_view wanted = run.valid_utf8(parts[1]).bytes();
  const std::string_view replacement = run.valid_utf8(parts[2]).bytes();
  std::string result;
  size_t copied = 0;
  for (size_t found = find_text(text, wanted, 0);
       found != std::string_view::npos && run.spend(1) &&
       run.has_room_for(result.size());) {
    result.append(text.substr(copied, found - copied)).append(replacement);
    copied = found + wanted.size();
    if (!ReplacesAll || found == text.size()) break;
    // Empty text is found before each character.
    Reader in(text.substr(copied));
    if (wanted.empty()) read_utf8(in);
    found = find_text(text, wanted, text.size() - in.rest().size());
  }
  return run.make_text(result.append(text.substr(copied)));
}

// clang-format off
constexpr auto kSearchOperators = std::to_array<Operator>({
    {"$split", split_text, "$split takes text, and a separator that is not empty", kTwoArguments},
    {"$indexOfBytes", index_of_text<false>, "$indexOfBytes takes two texts, and perhaps a start and an end, which are 32-bit integers from 0", {2, 4}},
    {"$indexOfCP", index_of_text<true>, "$indexOfCP takes two texts, and perhaps a start and an end, which are 32-bit integers from 0", {2, 4}},
    {"$replaceOne", replace_text<false>, "$replaceOne takes {input, find, replacement}, all of them text", by_name("input find replacement", 3)},
    {"$replaceAll", replace_text<true>, "$replaceAll takes {input, find, replacement}, all of them text", by_name("input find replacement", 3)},
});
// clang-format on

}  // namespace

std::span<const Operator> search_operators() { return kSearchOperators; }

}  // namespace docpeek::internal::mongo
