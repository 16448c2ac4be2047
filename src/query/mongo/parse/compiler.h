// Compiler: what the parsers of filters, expressions and stages share.

#ifndef DOCPEEK_SRC_QUERY_MONGO_PARSE_COMPILER_H_
#define DOCPEEK_SRC_QUERY_MONGO_PARSE_COMPILER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/wire/node.h"
#include "src/json/parse/parser.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/composer.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/random.h"

namespace docpeek::internal::mongo {

// The bytes of a compiled query's constants.
using Constants = std::deque<std::string>;

// Reads a query into Terms, and keeps the first error that a parser finds in
// them. After an error a parser may return anything, since it is not used.
class Compiler {
 public:
  // `noun` is what errors call the query. The query must outlive the compiler.
  Compiler(const char* noun, std::string_view text,
           const docpeek::mongo::Options& options);
  Compiler(const char* noun, const AnyView& query,
           const docpeek::mongo::Options& options);
  // Parses `text`, but counts the columns of errors in `typed`, which has each
  // token at the same offset.
  Compiler(const char* noun, std::string_view text, std::string_view typed,
           const docpeek::mongo::Options& options);

  const Term& root() const { return root_; }
  // How many values the query holds.
  size_t size() const { return values_; }
  bool ok() const { return status_.ok(); }
  const absl::Status& status() const { return status_; }

  // Both record an error, unless there is one: at the term's value, or at its
  // key.
  void fail(const Term& at, std::string_view what) { fail_at(at.offset, what); }
  void fail_at_key(const Term& at, std::string_view what) {
    fail_at(at.key_offset, what);
  }
  // Adds a hint to the error that has just been recorded.
  void hint(OptionId option) { status_ = with_hint(status_, {option}); }
  // Fails with "KEY takes WHAT" unless `holds`, which it returns.
  bool expect(bool holds, const Term& member, std::string_view what);

  // Counts memory that the compiled query takes, and fails once it is too much.
  // A path or a pattern can take far more than its text. Both return ok().
  bool charge(size_t bytes, const Term& at);
  bool charge(const FieldPath& path, const Term& at);

  // Returns the term as a value that lasts as long as constants().
  Node constant(const Term& term);
  // Returns a copy of a loaded value that lasts as long as constants().
  Node keep(const Node& value, const Term& at);
  // Returns a member with text for its value, for a stage that is written in
  // terms of others. Errors in it point at `at`.
  Term text_term(std::string key, std::string_view text, const Term& at);

  // The value of $$NOW, in milliseconds.
  int64_t now() const { return now_; }
  // Notes a draw of random numbers, and returns a stream for it alone.
  RandomStream new_random_stream();
  std::shared_ptr<const Constants> constants() const { return constants_; }

  // Splits a filter's path, in which any key may stand.
  FieldPath any_path(const Term& member);
  // Splits a path whose parts must be neither empty nor begin with $. It is
  // `text`, which lies at `offset`.
  FieldPath strict_path(std::string_view text, size_t offset);
  // Notes that `path` is looked up in the document, and sets its id.
  void note_read(FieldPath& path, PathUse use = {});
  // Says what a path that has been noted is compared with, or added to.
  void expect_of(const FieldPath& path, Type type, std::string literal = {});
  // Notes a likely mistake, which is no error. A Diagnosis reports it.
  void advise(std::string advice) {
    reads_.advice.push_back(std::move(advice));
  }
  void note_read_of_whole_document() { reads_.whole_document = true; }
  void note_comparison_of_text() { reads_.compares_text = true; }
  void note_read_of_variable(size_t variable) {
    reads_.outermost_variable = std::min(reads_.outermost_variable, variable);
  }
  // What has been noted so far.
  Reads& reads() { return reads_; }
  // Returns what has been noted since the last call.
  Reads take_reads() { return std::exchange(reads_, {}); }

  // The names of the variables in scope, from the outermost.
  std::vector<std::string>& variables() { return variables_; }

  // What the pipeline that is being compiled lies in.
  struct Enclosure {
    std::string label = {};  // Of the stage, if there is one.
    size_t depth = 0;
    bool is_in_facet = false;
    bool is_in_lookup = false;
  };
  Enclosure& enclosure() { return enclosure_; }
  // Counts a stage, and returns how many the query has so far.
  size_t count_stage() { return ++stages_; }

 private:
  void read(const Node& root);
  void read_term(const Node& stored, size_t depth, Term& term);
  Node read_value(const Node& stored, size_t depth);
  Node compose(const Term& term);
  FieldPath split(std::string_view text, size_t offset);
  void fail_at(size_t offset, std::string_view what);

  const char* noun_;
  std::string_view text_;
  std::string_view typed_;
  int64_t now_;
  std::optional<uint64_t> seed_;
  size_t random_streams_ = 0;
  std::optional<TextParser> parser_;  // Set if the query is text.
  AnyView query_;
  Context context_;
  Composer composer_{context_};
  WrapperReader wrapper_reader_;
  Term root_;
  size_t values_ = 0;
  size_t charged_ = 0;
  absl::Status status_;
  std::shared_ptr<Constants> constants_ = std::make_shared<Constants>();
  Reads reads_;
  std::vector<std::string> variables_;
  Enclosure enclosure_;
  size_t stages_ = 0;
};

// Returns a seed for Options::seed that differs from call to call.
uint64_t random_seed();

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_PARSE_COMPILER_H_
