// Puts in words why a Probe's path or comparison has not applied.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/query.h"
#include "src/core/lookup/pattern_steps.h"
#include "src/query/diagnosis/probe.h"

namespace docpeek::internal::diagnosis {
namespace {

using Use = Subject::Use;

// Returns a value of this type as a noun with its article.
std::string noun_for(Type type) {
  if (type == Type::kObjectId) return "an ObjectId";
  if (type == Type::kString) return "text";
  if (type == Type::kBinary) return "binary";
  if (type == Type::kInteger || type == Type::kFloat ||
      type == Type::kDecimal128) {
    return "a number";
  }
  const std::string name(to_string(type));
  return absl::StrCat(name.find_first_of("aeiou") == 0 ? "an " : "a ", name);
}

// Returns the JSONPath function that makes a value of this type, or null.
const char* function_for(Type type) {
  if (type == Type::kObjectId) return "oid";
  if (type == Type::kDateTime) return "date";
  return type == Type::kBinary ? "uuid" : nullptr;
}

// Returns a call of function_for(type) on `literal`. If that would not parse,
// the argument is a placeholder that shows the expected form.
std::string call_for(Type type, const std::string& literal) {
  ABSL_ASSERT(function_for(type) != nullptr);
  std::string call = absl::StrCat(function_for(type), "(", literal, ")");
  if (Filter::parse("@ == " + call).ok()) return call;
  if (type == Type::kObjectId) return "oid('24 HEX DIGITS')";
  return type == Type::kDateTime ? "date('YYYY-MM-DD')"
                                 : "uuid('8-4-4-4-12 HEX DIGITS')";
}

// Returns the clause for a quoted `literal` that is compared with numbers, or
// nothing.
std::string advice_for_text(const std::string& literal) {
  if (literal.size() <= 2) return "";
  const std::string text = literal.substr(1, literal.size() - 2);
  if (double number = 0; absl::SimpleAtod(text, &number)) {
    return "; leave out the quotes";
  }
  const bool names_a_field =
      text[0] == '$' && text.find_first_not_of("$0123456789.,") == 1;
  return names_a_field ? "; to compare two fields, use $expr" : "";
}

std::string in_jsonpath(const Path::Step& step) {
  if (step.index_only) return absl::StrCat("[", step.key, "]");
  const auto is_word = [](char c) {
    return c == '_' || (c & 0x80) != 0 ||
           absl::ascii_isalnum(static_cast<unsigned char>(c));
  };
  const bool is_name = !step.key.empty() &&
                       step.key.find_first_of("0123456789") != 0 &&
                       std::ranges::all_of(step.key, is_word);
  return is_name ? "." + step.key
                 : absl::StrCat("[", quote(step.key, '\''), "]");
}

}  // namespace

// Spells the first `count` steps as the question would.
std::string Probe::spell(const std::vector<Path::Step>& steps,
                         size_t count) const {
  ABSL_ASSERT(count <= steps.size());
  const std::span<const Path::Step> first = std::span(steps).first(count);
  if (subject_.is_mongodb) {
    return absl::StrJoin(first, ".", [](std::string* out, const auto& step) {
      *out += step.key;
    });
  }
  if (subject_.use == Use::kDotted) {
    return Path({first.begin(), first.end()}).to_string();
  }
  const bool is_relative = subject_.current && *subject_.current <= count;
  std::string text = is_relative ? "@" : "$";
  for (const Path::Step& step :
       first.subspan(is_relative ? *subject_.current : 0)) {
    text += in_jsonpath(step);
  }
  return text;
}

// Returns the clause that follows "no record has", or nothing if no cause is
// known.
std::string Probe::why_missing() const {
  ABSL_ASSERT(obstacle_.step < subject_.steps.size());
  std::vector<Path::Step> steps = subject_.steps;
  const auto failed =
      steps.begin() + static_cast<std::ptrdiff_t>(obstacle_.step);
  if (!obstacle_.similar_key.empty()) {
    *failed = Path::Step::either(obstacle_.similar_key);
    steps.erase(failed + 1,
                failed + static_cast<std::ptrdiff_t>(obstacle_.keys_joined));
    return absl::StrCat("; did you mean ", spell(steps, steps.size()), "?");
  }
  if (subject_.use == Use::kDotted && steps.size() > 1 && obstacle_.step == 0 &&
      failed->key == "@") {
    steps.erase(failed);
    return absl::StrCat("; did you mean ", spell(steps, steps.size()), "?");
  }
  const Type type = obstacle_.type;
  if (type == Type::kNull || (type == Type::kObject && !failed->index_only) ||
      (type == Type::kArray && (failed->index || failed->index_only))) {
    return "";
  }
  const std::string parent =
      obstacle_.step == 0 ? "the record" : spell(steps, obstacle_.step);
  std::string cause = absl::StrCat("; ", parent, " is ", noun_for(type));
  if (subject_.is_mongodb) return cause;
  if (type == Type::kTimestamp) {
    return absl::StrCat(
        cause,
        ", which has no parts: compare it with timestamp(SECONDS, INCREMENT)");
  }
  if (type == Type::kObjectId || type == Type::kDateTime) {
    return absl::StrCat(
        cause, ", which has no parts: select it whole, or compare it with ",
        function_for(type), "('...')");
  }
  return type == Type::kArray ? cause + advice_for_array(parent) : cause;
}

// Returns the clause that says what to write where a key meets the array
// `parent`, or nothing.
std::string Probe::advice_for_array(const std::string& parent) const {
  std::vector<Path::Step> steps = subject_.steps;
  const auto failed =
      steps.begin() + static_cast<std::ptrdiff_t>(obstacle_.step);
  const std::string test =
      subject_.comparator.empty()
          ? ""
          : absl::StrCat(" ", subject_.comparator, " ", subject_.literal);
  if (obstacle_.step == 0 && subject_.use != Use::kDotted) return "";
  if (obstacle_.means_length) {
    return subject_.use == Use::kOperand
               ? absl::StrCat(", so write length(", parent, ")", test)
               : ", whose length only a filter can ask for, with length()";
  }
  if (int64_t index = 0;
      subject_.use == Use::kDotted &&
      (failed->key == "*" ||
       (absl::SimpleAtoi(failed->key, &index) && index < 0))) {
    failed->index_only = true;
  } else if (subject_.use != Use::kOperand || test.empty()) {
    steps.insert(failed, each_element());
  } else {
    std::string inner = "@";
    for (const Path::Step& step : std::span(failed, steps.end())) {
      inner += in_jsonpath(step);
    }
    return absl::StrCat(", so write ", parent, "[?", inner, test, "]");
  }
  return ", so write " + spell(steps, steps.size());
}

// Returns the clause that says how MongoDB's shell spells the type that was
// found, or nothing.
std::string Probe::advice_for_mongodb() const {
  const Type type = obstacle_.type;
  if (type == Type::kTimestamp) return "; write Timestamp(SECONDS, INCREMENT)";
  if (function_for(type) != nullptr) {
    const std::string call = call_for(type, subject_.literal);
    const char* name = type == Type::kObjectId ? "; write ObjectId"
                                               : "; for a UUID, write UUID";
    if (type == Type::kDateTime) name = "; write ISODate";
    return name + call.substr(call.find('('));
  }
  const Type wanted = subject_.literal_type;
  if (subject_.literal.empty()) return "";
  if (wanted == Type::kString && noun_for(type) == noun_for(Type::kInteger)) {
    return advice_for_text(subject_.literal);
  }
  const bool wants_number = noun_for(wanted) == noun_for(Type::kInteger);
  return wants_number && type == Type::kString ? "; put the number in quotes"
                                               : "";
}

std::string Probe::why_no_uuid_is_equal() const {
  const std::string advice =
      absl::StrCat(subject_.is_mongodb ? "CSUUID, JUUID or PYUUID"
                                       : "csuuid, juuid or pyuuid",
                   " for one that .NET, Java or Python wrote");
  return absl::StrCat(
      spell(subject_.steps, subject_.steps.size()),
      " has only legacy UUIDs (binary of subtype 3), which equal "
      "no new one; write ",
      advice);
}

std::string Probe::why_incomparable() const {
  if (obstacle_.is_legacy_uuid) return why_no_uuid_is_equal();
  const Type type = obstacle_.type;
  const std::string path = spell(subject_.steps, subject_.steps.size());
  std::string cause = absl::StrCat(path, " is ", noun_for(type), ", and never ",
                                   noun_for(subject_.literal_type));
  if (subject_.is_mongodb) return cause + advice_for_mongodb();
  if (subject_.comparator.empty()) return cause;
  const std::string comparator = absl::StrCat(" ", subject_.comparator, " ");
  if (type == Type::kArray) {
    return absl::StrCat(cause, "; to test its elements, write ", path, "[?@",
                        comparator, subject_.literal, "]");
  }
  if (type == Type::kTimestamp) {
    return absl::StrCat(cause, "; write ", path, comparator,
                        "timestamp(SECONDS, INCREMENT)");
  }
  if (function_for(type) == nullptr) return cause;
  const std::string call = call_for(type, subject_.literal);
  const bool is_one_instant =
      type == Type::kDateTime &&
      (subject_.comparator == "==" || subject_.comparator == "!=");
  return absl::StrCat(
      cause, type == Type::kBinary ? "; for a UUID, write " : "; write ", path,
      comparator, call,
      is_one_instant ? " for one instant, or use >= and < for a period" : "");
}

absl::Status Probe::note() const {
  if (has_applied_ || obstacle_.type == Type::kNone) return absl::OkStatus();
  const std::vector<Path::Step>& steps = subject_.steps;
  if (obstacle_.step == steps.size()) {
    // A value that is always null has no type to be wrong about.
    return obstacle_.type == Type::kNull
               ? absl::OkStatus()
               : absl::NotFoundError(why_incomparable());
  }
  const std::string why = why_missing();
  // To ask whether a key exists, or to visit an empty container, is no mistake.
  if (why.empty() && (subject_.use == Use::kExistence ||
                      is_each_element(steps[obstacle_.step]))) {
    return absl::OkStatus();
  }
  const absl::Status missing = absl::NotFoundError(
      absl::StrCat("no record read has ", spell(steps, steps.size()), why));
  const bool is_one_array =
      obstacle_.step == 0 && obstacle_.type == Type::kArray && !why.empty();
  return with_hint(missing,
                   {is_one_array ? OptionId::kUnwrapArray : OptionId::kNone});
}

}  // namespace docpeek::internal::diagnosis
