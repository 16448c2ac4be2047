// The query parser on any text, and any query on any document: matches lie
// where their paths say, and the quick routes agree with the general one.

#include "docpeek/query.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/diagnosis.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::query_target {
namespace {

constexpr QueryBudget kBudget = {.base_steps = 20'000};

Seeds queries() {
  return {"$.a.b",
          "$..a[0,-1,1:,::-2]",
          "$..*",
          "$[?@.a == @.b || !(@.c < 2.5e0)]",
          R"($['\u00e9'][*])",
          "$..[?length(@) > count($.*) && value(@..a) != null]",
          R"($[?match(@, '(x|\\p{L}+)[^a-c]{0,3}')])",
          "$..[?search(@.a, @.b)]",
          "$..[?@ >= date('2020-01-31T10:00+01:00')]",
          "$[?@ == oid('5c8eccc1caa187d17ca6ed16')]",
          "$..[?@ <= 9007199254740993 && @ > $.a]"};
}

void parse(std::string_view text) {
  const absl::StatusOr<Query> query = Query::parse(text);
  FUZZ_CHECK(query.ok() ||
             query.status().message().find("column") != std::string_view::npos);
  // Whatever parses as a Filter also parses inside $[?...], unless the extra
  // level nests it too deep.
  if (Filter::parse(text).ok()) {
    const absl::Status status =
        Query::parse("$[?" + std::string(text) + "]").status();
    FUZZ_CHECK(status.ok() ||
               status.message().find("nested") != std::string_view::npos);
  }
}

Seeds parser_seeds() {
  Seeds seeds = queries();
  seeds.emplace_back("@.a > 1 && (@['b'] == 'x')");
  return seeds;
}

// A question that has found something gets no note on its own path.
void check_diagnosis(const Query& query, AnyView doc, bool has_plain_match) {
  Diagnosis diagnosis;
  diagnosis.watch(query);
  diagnosis.add(doc);
  FUZZ_CHECK(diagnosis.notes().empty() || !has_plain_match);
}

void check_query(Query& query, AnyView doc) {
  const bool is_valid = validate(doc).ok();
  std::vector<AnyView> matches;
  const Result<void> done =
      query.for_each_with_path(doc, [&](AnyView match, std::string_view path) {
        FUZZ_CHECK(match.ok());
        matches.push_back(match);
        // The path may lead to an earlier member, if a key occurs twice.
        if (auto again = Query::parse(path);
            is_valid && again.ok() && matches.size() < 4) {
          const auto found = again->select(doc);
          FUZZ_CHECK(found && found->size() <= 1);
          FUZZ_CHECK(found->empty() || (*found)[0].offset() <= match.offset());
        }
      });
  FUZZ_CHECK(done || !is_valid || done.error().code == ErrorCode::kTooLarge ||
             done.error().code == ErrorCode::kInvalidUtf8);
  if (!done) return;
  const auto without_paths = query.select(doc);
  FUZZ_CHECK(without_paths &&
             std::ranges::equal(*without_paths, matches, same));
}

void check_filter(const std::string& text, AnyView doc) {
  absl::StatusOr<Filter> quick = Filter::parse(text, kBudget);
  absl::StatusOr<Filter> general = Filter::parse("!(" + text + ")", kBudget);
  if (!quick.ok() || !general.ok()) return;
  // The second round uses the layout that the filters learned in the first.
  for (int round = 0; round < 2; ++round) {
    const Result<bool> yes = quick->matches(doc);
    const Result<bool> no = general->matches(doc);
    FUZZ_CHECK(yes.ok() && no.ok()
                   ? *yes != *no
                   : yes.error() == no.error() ||
                         no.error().code == ErrorCode::kTooLarge);
  }
}

// `input` is a query, a line break, and the document to run the query on.
void run(Format format, std::string_view input) {
  const size_t end = std::min(input.find('\n'), input.size());
  const std::string text(input.substr(0, end));
  const AnyView doc(format, input.substr(std::min(end + 1, input.size())));
  if (absl::StatusOr<Query> query = Query::parse(text, kBudget); query.ok()) {
    check_query(*query, doc);
    const auto matches = query->select(doc);
    check_diagnosis(*query, doc,
                    validate(doc) && matches && !matches->empty() &&
                        text.find('?') == std::string::npos);
  }
  check_filter(text, doc);
}

Seeds seeds(Format format) {
  Seeds texts = queries();
  texts.insert(texts.end(),
               {"@.a > 1", "@.b.a != 'x'", "0.1 <= @.a", "@.a == @.b"});
  Seeds all = documents(format);
  for (size_t i = 0; i < all.size(); ++i) {
    all[i].insert(0, texts[i % texts.size()] + "\n");
  }
  return all;
}

const Register parser("query_parser", parse, parser_seeds);
const Register query("query", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::query_target
