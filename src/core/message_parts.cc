// The payload has a line for each part, with tabs between its fields. Text and
// choices are escaped as in C, so they hold neither.
//
//   a piece of text   text
//   a hint            option | is_unsuited | choice...

#include "src/core/message_parts.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "absl/strings/cord.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "docpeek/internal/value/text.h"

namespace docpeek::internal {
namespace {

constexpr const char* kPartsPayload = "docpeek.parts";

void encode_part(std::string* out, const MessagePart& part) {
  const Hint* const hint = std::get_if<Hint>(&part);
  if (hint == nullptr) {
    *out += absl::CEscape(std::get<std::string>(part));
    return;
  }
  absl::StrAppend(out, static_cast<unsigned>(hint->option), "\t",
                  hint->is_unsuited ? 1 : 0);
  for (const std::string& choice : hint->choices) {
    absl::StrAppend(out, "\t", absl::CEscape(choice));
  }
}

std::optional<MessagePart> decode_part(absl::string_view line) {
  constexpr size_t kFieldsBeforeChoices = 2;
  const std::vector<absl::string_view> fields = absl::StrSplit(line, '\t');
  if (fields.size() < kFieldsBeforeChoices) {
    std::string text;
    if (!absl::CUnescape(line, &text)) return std::nullopt;
    return text;
  }
  Hint hint;
  unsigned option = 0;
  if (!absl::SimpleAtoi(fields[0], &option) ||
      !absl::SimpleAtob(fields[1], &hint.is_unsuited)) {
    return std::nullopt;
  }
  hint.option = static_cast<OptionId>(option);
  for (const absl::string_view choice :
       std::span(fields).subspan(kFieldsBeforeChoices)) {
    if (!absl::CUnescape(choice, &hint.choices.emplace_back())) {
      return std::nullopt;
    }
  }
  return hint;
}

}  // namespace

MessageParts stored_parts(const absl::Status& status) {
  const auto payload = status.GetPayload(kPartsPayload);
  if (!payload) return {};
  MessageParts parts;
  const std::string lines(*payload);
  for (const absl::string_view line : absl::StrSplit(lines, '\n')) {
    std::optional<MessagePart> part = decode_part(line);
    if (!part) return {};
    parts.push_back(*std::move(part));
  }
  return parts;
}

MessageParts parts_of(const absl::Status& status) {
  MessageParts parts = stored_parts(status);
  const std::string stored = render(parts, default_wording);
  // A caller may have copied the payloads to a status of its own. Its message
  // may put some context before ours, or have nothing to do with ours.
  std::string_view context = as_std(status.message());
  if (context.ends_with(stored)) {
    context.remove_suffix(stored.size());
  } else {
    parts.clear();
  }
  if (!context.empty()) parts.emplace(parts.begin(), std::string(context));
  return parts;
}

std::string render(const MessageParts& parts,
                   absl::FunctionRef<std::string(const Hint&)> word) {
  std::string message;
  for (const MessagePart& part : parts) {
    const Hint* const hint = std::get_if<Hint>(&part);
    message += hint != nullptr ? word(*hint) : std::get<std::string>(part);
  }
  return message;
}

absl::Status with_parts(const absl::Status& error, const MessageParts& parts) {
  absl::Status status(error.code(), render(parts, default_wording));
  error.ForEachPayload([&](absl::string_view name, const absl::Cord& payload) {
    status.SetPayload(name, payload);
  });
  const auto is_hint = [](const MessagePart& part) {
    return std::holds_alternative<Hint>(part);
  };
  if (std::ranges::any_of(parts, is_hint)) {
    // The Cord is made from a string_view, because Clang mangles its
    // std::string constructor differently from the GCC that built Abseil.
    const std::string lines = absl::StrJoin(parts, "\n", encode_part);
    status.SetPayload(kPartsPayload, absl::Cord(absl::string_view(lines)));
  }
  return status;
}

}  // namespace docpeek::internal
