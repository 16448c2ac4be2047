// The same data gives the same answer in every format. A BSON document is
// stored as JSONB, BEVE and JSON text, relaxed and canonical, and each is asked
// the same questions. Every feature that answers a question belongs in
// answers().

#include <algorithm>
#include <array>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iostream>
#include <map>
#include <ranges>
#include <span>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_replace.h"
#include "docpeek/csv.h"
#include "docpeek/diagnosis.h"
#include "docpeek/edit.h"
#include "docpeek/io.h"
#include "docpeek/query.h"
#include "docpeek/schema.h"
#include "docpeek/to_json.h"
#include "docpeek/transcode.h"
#include "docpeek/value.h"
#include "fuzz/target.h"
#include "tests/support/generate.h"

namespace docpeek::fuzz::formats_agree_target {
namespace {

// The answers, by the name of their question.
using Answers = std::map<std::string, std::string>;

// Returns the value's JSON. JSONB stores infinity as 9e999, and a number keeps
// its digits in relaxed output, so that spelling is made the usual one.
std::string print(AnyView value, JsonMode mode = JsonMode::kRelaxed) {
  if (!value.ok()) return value.error().is_absent() ? "absent" : "damaged";
  return absl::StrReplaceAll(to_json(value, {.mode = mode}).value(),
                             {{"-9e999", R"({"$numberDouble":"-Infinity"})"},
                              {"9e999", R"({"$numberDouble":"Infinity"})"}});
}

template <class T, class Show>
void read_as(AnyView value, std::ostream& out, const Show& show) {
  const Result<T> result = value.get<T>();
  result.ok() ? out << show(*result) : out << result.error().code;
  out << '|';
}

template <class... Each>
void read_as_each(AnyView value, std::ostream& out) {
  (read_as<Each>(value, out, std::identity()), ...);
}

std::string read_every_way(AnyView value) {
  std::ostringstream out;
  out << std::hexfloat << value.logical_type();
  read_as_each<int32_t, int64_t, absl::int128, std::string, ObjectId, Uuid,
               absl::Time, Decimal128>(value, out);
  // Text keeps neither the sign nor the payload of a NaN.
  read_as<double>(value, out, [](double x) { return std::isnan(x) ? 0.5 : x; });
  read_as<Timestamp>(value, out,
                     [](Timestamp t) { return t.seconds ^ t.increment; });
  read_as<Blob>(value, out, [](const Blob& blob) { return blob.bytes; });
  return std::move(out).str();
}

std::string schema_of(AnyView doc) {
  Schema schema;
  FUZZ_CHECK(schema.add(doc));
  std::ostringstream out;
  schema.for_each([&](const SchemaEntry& entry) {
    out << entry.path;
    for (const auto [type, count] : entry.types) out << ' ' << type << count;
  });
  return std::move(out).str();
}

std::string csv_of(AnyView doc, JsonMode mode) {
  std::string text;
  CsvWriter csv(
      [&](std::string_view piece) {
        text += piece;
        return absl::OkStatus();
      },
      {.mode = mode});
  const Result<void> added = csv.add(doc);
  FUZZ_CHECK(csv.finish().ok());
  return added ? text : added.error().reason;
}

bool has_any(std::string_view text, std::span<const char* const> pieces) {
  return std::ranges::any_of(pieces, [&](const char* piece) {
    return text.find(piece) != std::string_view::npos;
  });
}

// Whether a JSONPath condition may look at a wrapper's members, which BSON does
// not have: by a name that begins with $, or by visiting every child.
bool may_see_members(std::string_view condition) {
  return has_any(condition, std::array{"*", "?", "..", "'$", "\"$", "\\"});
}

void ask(const std::string& text, AnyView doc, Answers& all) {
  Diagnosis diagnosis;
  if (absl::StatusOr<Filter> filter = Filter::parse(text);
      filter.ok() && !may_see_members(text)) {
    all["filter"] = filter->matches(doc).value_or(false) ? "yes" : "no";
    diagnosis.watch(*filter);
  }
  const size_t mark = text.find('?');
  absl::StatusOr<Query> query = Query::parse(text, {.base_steps = 200'000});
  if (query.ok() &&
      (mark == std::string::npos || !may_see_members(text.substr(mark + 1)))) {
    std::string matches;
    const Result<void> done = query->for_each_with_path(
        doc, [&](AnyView match, std::string_view path) {
          if (path.find("['$") == std::string_view::npos) {
            matches.append(path).append(print(match));
          }
        });
    if (done) all["query"] = matches;
  }
  if (const absl::StatusOr<Path> path = parse_pattern(text);
      path.ok() && text.find_first_of("$\\") == std::string::npos) {
    all["path"] = print(doc.at(*path));
    FUZZ_CHECK(for_each_at(doc, *path, [&](AnyView match) {
      all["path"] += print(match);
      return true;
    }));
    all["parts"] =
        to_json(doc, {.mode = JsonMode::kPlain, .parts = {*path}}).value();
    diagnosis.watch(*path);
  }
  diagnosis.add(doc);
  all["notes"] = "";
  for (const absl::Status& note : diagnosis.notes()) {
    all["notes"] += note.ToString();
  }
}

// With `keeps_widths`, also asks what depends on the width of an integer, which
// relaxed form drops.
Answers answers(AnyView doc, const std::string& text, bool keeps_widths) {
  Answers all = {{"relaxed", print(doc)},
                 {"plain", print(doc, JsonMode::kPlain)},
                 {"schema", schema_of(doc)},
                 {"plain csv", csv_of(doc, JsonMode::kPlain)},
                 {"hash", std::to_string(std::hash<AnyView>()(doc))}};
  const absl::StatusOr<std::string> plain =
      transcode<Jsonb>(doc, {.mode = JsonMode::kPlain});
  all["plain jsonb"] = print(JsonbView(plain.value()), JsonMode::kPlain);
  if (keeps_widths) {
    all["canonical"] = print(doc, JsonMode::kCanonical);
    all["canonical csv"] = csv_of(doc, JsonMode::kCanonical);
    const std::string bson = transcode<Bson>(doc).value();
    all["bson"] = print(BsonView(bson), JsonMode::kCanonical);
  }
  for (const auto [key, value] : doc.members()) {
    all["get"] += read_every_way(value);
    all["order"] += std::is_lt(compare(value, doc["a"])) ? '<' : '-';
    all["order"] += value == doc["b"] ? '=' : '-';
    all["equivalent"] += equivalent(value, doc["b"]) ? '=' : '-';
  }
  const Value tree = doc;
  FUZZ_CHECK(tree == doc &&
             std::hash<Value>()(tree) == std::hash<AnyView>()(doc));
  all["tree"] = to_json(tree, {.mode = JsonMode::kPlain}).value();
  const absl::StatusOr<std::string> edited =
      Edit().remove("b.a").set("a.c", 1).apply(doc);
  all["edit"] = edited.ok() ? print(AnyView(doc.format(), *edited)) : "refused";
  ask(text, doc, all);
  return all;
}

void check_agrees(BsonView doc, const Answers& expected, AnyView stored,
                  const std::string& text, JsonMode mode) {
  if (doc != stored) {
    std::cerr << doc << '\n' << stored.format() << ": " << stored << '\n';
  }
  FUZZ_CHECK(doc == stored && std::is_eq(try_compare(stored, doc).value()));
  for (const auto& [question, answer] :
       answers(stored, text, mode == JsonMode::kCanonical)) {
    // A query that used up its budget has no answer.
    const auto known = expected.find(question);
    if (known == expected.end() || known->second == answer) continue;
    std::cerr << question << ", " << text << "\nbson: " << known->second << '\n'
              << stored.format() << ": " << answer << '\n';
    FUZZ_CHECK(known->second == answer);
  }
}

// The order is total, and equal values have equal hashes.
void check_order(BsonView doc) {
  for (const auto [key, value] : doc.members()) {
    const std::weak_ordering to_a = compare(value, doc["a"]);
    FUZZ_CHECK(value == value && (0 <=> to_a) == compare(doc["a"], value));
    FUZZ_CHECK(std::is_neq(to_a) ||
               std::hash<BsonView>()(value) == std::hash<BsonView>()(doc["a"]));
    FUZZ_CHECK(to_a != compare(doc["a"], doc["b"]) ||
               to_a == compare(value, doc["b"]));
  }
}

// Sorts the members of each object by key. Those that share a key keep their
// order.
// NOLINTNEXTLINE(misc-no-recursion): run() limits the depth.
void sort_members(Value& value) {
  for (Value& element : value.elements()) sort_members(element);
  std::multimap<std::string, Value> by_key;
  for (Value::Member& member : value.members()) {
    sort_members(member.value);
    if (value.is_object()) by_key.emplace(member.key, std::move(member.value));
  }
  auto place = value.members().begin();
  for (auto& [key, child] : by_key) *place++ = {key, std::move(child)};
}

// equivalent() is == of the sorted values, which are its plain twin.
void check_equivalence(BsonView doc) {
  Value sorted = doc;
  sort_members(sorted);
  const std::string bytes = encode<Bson>(sorted).value();
  for (const Format format : kAllFormats) {
    const std::string stored = transcode(format, BsonView(bytes)).value();
    FUZZ_CHECK(equivalent(doc, AnyView(format, stored)));
  }
  for (const BsonView value : doc.members() | std::views::values) {
    Value tree = value;
    sort_members(tree);
    FUZZ_CHECK(equivalent(value, doc["a"]) ==
               (tree == std::as_const(sorted)["a"]));
  }
}

// `input` is a question, a line break, and a BSON document. Where that is not
// valid, its bytes seed a random one.
void run(std::string_view input) {
  const size_t end = std::min(input.find('\n'), input.size());
  const std::string text(input.substr(0, end));
  std::string bytes(input.substr(std::min(end + 1, input.size())));
  // A wrapper adds up to three levels.
  if (!validate(BsonView(bytes), {.max_depth = kMaxDepth / 4})) {
    bytes =
        test::Generator(static_cast<uint32_t>(std::hash<std::string>()(bytes)))
            .document(Format::kBson);
  }
  const BsonView doc(bytes);
  // A real document with a wrapper's key has no equal in the other formats.
  static constexpr std::array kWrapperKeys = {"$oid",
                                              "$number",
                                              "$date",
                                              "$binary",
                                              "$uuid",
                                              "$timestamp",
                                              "$regularExpression",
                                              "$code",
                                              "$scope",
                                              "$symbol",
                                              "$dbPointer",
                                              "$minKey",
                                              "$maxKey",
                                              "$undefined"};
  if (has_any(bytes, kWrapperKeys)) return;
  check_order(doc);
  check_equivalence(doc);
  const Answers expected = answers(doc, text, /*keeps_widths=*/true);
  for (const JsonMode mode : {JsonMode::kRelaxed, JsonMode::kCanonical}) {
    for (const Format format : kAllFormats) {
      const std::string stored = transcode(format, doc, {.mode = mode}).value();
      check_agrees(doc, expected, AnyView(format, stored), text, mode);
    }
    const std::string json = to_json(doc, {.mode = mode}).value();
    size_t records = 0;
    const absl::Status status =
        Input::from_bytes(json, {.format = FileFormat::kJson})
            ->for_each([&](AnyView record) {
              check_agrees(doc, expected, record, text, mode);
              ++records;
              return absl::OkStatus();
            });
    FUZZ_CHECK(status.ok() && records == 1);
  }
}

Seeds seeds() {
  test::Generator random(1);
  Seeds all(24);
  for (std::string& seed : all) {
    seed = random.question() + "\n";
    seed += random.document(Format::kBson);
  }
  return all;
}

const Register agree("formats_agree", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::formats_agree_target
