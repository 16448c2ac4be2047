// Implements ShellCommand of docpeek/mongo.h.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/lookup/syntax_error.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/mongo.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/find_parts.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/shell/call_chain.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

using docpeek::mongo::ShellCommand;

// Whether a method of a cursor, or an option of a command, changes no answer.
bool is_without_effect(std::string_view name) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"allowDiskUse", "batchSize", "comment", "cursor", "hint", "maxTimeMS",
       "noCursorTimeout", "readConcern", "readPref", "toArray"});
  return std::ranges::count(kNames, name) > 0;
}

bool is_known_method(std::string_view name) {
  constexpr auto kNames = std::to_array<std::string_view>(
      {"aggregate", "count", "countDocuments", "distinct",
       "estimatedDocumentCount", "find", "findOne", "getCollection",
       "getSiblingDB", "itcount", "limit", "pretty", "projection", "size",
       "skip", "sort"});
  return std::ranges::count(kNames, name) > 0 || is_without_effect(name);
}

// Gives each call of a chain its meaning.
class CommandCompiler {
 public:
  CommandCompiler(std::string_view text, const CallChain& chain,
                  const docpeek::mongo::Options& options)
      : text_(text),
        options_(options),
        compiler_("command", chain.arguments, text, options),
        database_(chain.database) {}

  absl::StatusOr<ShellCommand> compile(std::span<const ChainLink> links) && {
    size_t calls = 0;
    for (const ChainLink& link : links) {
      if (!compiler_.ok()) break;
      const bool is_known =
          link.is_call
              ? take_call(link.name, compiler_.root().children[calls++])
              : take_name(link.name);
      if (!is_known && compiler_.ok()) {
        return syntax_error("command", text_.substr(0, link.offset),
                            absl::StrCat(link.name, " is not supported here; ",
                                         what_may_follow()));
      }
    }
    if (compiler_.ok() && state_ == State::kName) {
      return syntax_error("command", text_, what_may_follow());
    }
    end_find();
    if (!compiler_.ok()) return compiler_.status();
    return ShellCommand{database_, collection_,
                        Access::make_pipeline(stages_, options_),
                        state_ == State::kValue, is_pretty_};
  }

 private:
  // What the chain stands for so far.
  enum class State : uint8_t { kName, kFind, kResults, kValue };

  const char* what_may_follow() const {
    if (state_ == State::kName) {
      return "a collection takes find, findOne, aggregate, countDocuments, "
             "count or distinct";
    }
    return state_ == State::kFind
               ? "a find takes sort, skip, limit, projection, count, itcount, "
                 "pretty and toArray"
               : "results take only itcount, pretty and toArray";
  }

  bool take_name(const std::string& name) {
    collection_ += (collection_.empty() ? "" : ".") + name;
    return state_ == State::kName;
  }

  bool take_call(const std::string& name, const Term& call) {
    if (state_ == State::kName) {
      return collection_.empty() ? call_on_database(name, call)
                                 : call_on_collection(name, call);
    }
    is_pretty_ = is_pretty_ || name == "pretty";
    if (name == "hint" && !call.children.empty()) check_hint(call.children[0]);
    if (name == "pretty" || is_without_effect(name)) return true;
    if (state_ != State::kValue && (name == "itcount" || name == "size")) {
      return count();
    }
    return state_ == State::kFind && call_on_find(name, call);
  }

  // A server reads backwards for {$natural: -1}.
  void check_hint(const Term& hint) {
    const Term* const natural = hint.member("$natural");
    if (natural != nullptr && exact_int64(natural->value) != 1) {
      compiler_.fail_at_key(*natural,
                            "a hint to read backwards is not supported");
    }
  }

  // Fails unless the call has from `fewest` to `most` arguments.
  bool has_arguments(const std::string& name, const Term& call, size_t fewest,
                     size_t most, std::string_view what) {
    return compiler_.expect(
        call.children.size() >= fewest && call.children.size() <= most,
        call.with_key(name), what);
  }

  bool call_on_database(const std::string& name, const Term& call) {
    if (name == "aggregate") {
      aggregate(call);
      compiler_.expect(!stages_.empty() && stages_[0]->ignores_input,
                       call.with_key("db.aggregate"),
                       "a pipeline that begins with $documents");
      return true;
    }
    if (name != "getCollection" && name != "getSiblingDB") return false;
    if (has_arguments(name, call, 1, 1, "one name")) {
      (name == "getCollection" ? collection_ : database_) =
          parse_collection_name(call.children[0].with_key(name), compiler_);
    }
    return true;
  }

  bool call_on_collection(const std::string& name, const Term& call) {
    const std::span<const Term> arguments = call.children;
    if (name == "aggregate") {
      aggregate(call);
    } else if (name == "find" || name == "findOne") {
      find(name, call);
    } else if (name == "count" || name == "countDocuments" ||
               name == "estimatedDocumentCount") {
      const bool has_filter = name != "estimatedDocumentCount";
      if (!has_arguments(name, call, 0, has_filter ? 2 : 0,
                         has_filter ? "a filter and options" : "nothing")) {
        return true;
      }
      begin_find(arguments);
      if (arguments.size() > 1) take_options(arguments[1]);
      count();
    } else if (name == "distinct") {
      if (has_arguments(name, call, 1, 2, "a field and a filter")) {
        distinct(arguments);
      }
    } else {
      return false;
    }
    return true;
  }

  void find(const std::string& name, const Term& call) {
    if (!has_arguments(name, call, 0, 3,
                       "a filter, a projection and options")) {
      return;
    }
    const std::span<const Term> arguments = call.children;
    begin_find(arguments);
    if (arguments.size() > 1 && !is_nullish(arguments[1].value)) {
      set_part("projection", arguments[1]);
    }
    if (arguments.size() > 2) take_options(arguments[2]);
    if (name == "findOne") {
      find_.limit = 1;
      end_find();
    }
  }

  bool call_on_find(const std::string& name, const Term& call) {
    if (name == "count") {
      // The two shells differ on whether those count.
      compiler_.expect(find_.skip == 0 && !find_.limit && call.children.empty(),
                       call.with_key(name),
                       "no argument, and no skip or limit before it; itcount() "
                       "counts what they leave");
      return count();
    }
    if (name != "sort" && name != "skip" && name != "limit" &&
        name != "projection") {
      return false;
    }
    return !has_arguments(name, call, 1, 1, "one argument") ||
           set_part(name, call.children[0]);
  }

  // Returns false if a find has no part of that name.
  bool set_part(const std::string& name, const Term& value) {
    const std::optional<int64_t> count = exact_int64(value.value);
    if (name == "sort") {
      find_.sort = parse_part<docpeek::mongo::Sort>(value, compiler_);
    } else if (name == "projection") {
      find_.projection =
          parse_part<docpeek::mongo::Projection>(value, compiler_);
    } else if (name == "skip") {
      compiler_.expect(count >= 0, value.with_key(name),
                       "a whole number from 0");
      find_.skip = static_cast<uint64_t>(count.value_or(0));
    } else if (name == "limit") {
      compiler_.expect(count > INT64_MIN, value.with_key(name),
                       "a whole number");
      find_.limit.reset();
      if (compiler_.ok() && count != 0) {
        find_.limit = std::abs(count.value_or(0));
      }
    } else {
      return false;
    }
    return true;
  }

  void take_options(const Term& options) {
    if (!options.is_object()) {
      compiler_.fail(options, "expected an object of options");
    }
    for (const Term& option : options.children) {
      if (option.key == "hint") check_hint(option);

      if (!is_without_effect(option.key) &&
          (state_ != State::kFind || !set_part(option.key, option))) {
        compiler_.fail_at_key(option,
                              "the option " + option.key + " is not supported");
      }
    }
  }

  void begin_find(std::span<const Term> arguments) {
    state_ = State::kFind;
    if (arguments.empty() || is_nullish(arguments[0].value)) return;
    auto filter = plan_filter(arguments[0], compiler_);
    if (compiler_.ok()) {
      find_.filter = Access::make_filter(std::move(filter), options_);
    }
  }

  void end_find() {
    if (state_ != State::kFind) return;
    state_ = State::kResults;
    if (compiler_.ok()) {
      stages_ =
          Access::stages_of(docpeek::mongo::Pipeline::find(find_, options_));
    }
  }

  // The stages may stand in an array, or be the arguments themselves.
  void aggregate(const Term& call) {
    state_ = State::kResults;
    const bool has_array =
        !call.children.empty() && call.children[0].is_array();
    stages_ = parse_pipeline(has_array ? call.children[0] : call, compiler_);
    if (has_array &&
        has_arguments("aggregate", call, 1, 2,
                      "an array of stages and options") &&
        call.children.size() > 1) {
      take_options(call.children[1]);
    }
  }

  bool count() {
    end_find();
    append("count", plan_count(nullptr, "value", compiler_));
    end_with_value("count",
                   Term{"value",
                        Node::of(Kind::kInt32, {"\0\0\0\0", sizeof(int32_t)}),
                        {}});
    return true;
  }

  void distinct(std::span<const Term> arguments) {
    begin_find(arguments.subspan(1));
    end_find();
    const Term& field = arguments[0];
    append_distinct(field, compiler_, stages_);
    const Term push = field.container(
        "value", Kind::kObject, {compiler_.text_term("$push", "$_id", field)});
    const Term output = field.container("output", Kind::kObject, {push});
    append("distinct", plan_group_by(constant_expression(null_value()), &output,
                                     compiler_));
    end_with_value("distinct", field.container("value", Kind::kArray, {}));
  }

  // `otherwise` is the value if there is no result.
  void end_with_value(const char* label, const Term& otherwise) {
    append(label,
           plan_default(otherwise.container("", Kind::kObject, {otherwise}),
                        compiler_));
    state_ = State::kValue;
  }

  void append(const char* label, StagePlan plan) {
    stages_.push_back(complete_plan(std::move(plan), label, compiler_));
  }

  std::string_view text_;
  const docpeek::mongo::Options& options_;
  Compiler compiler_;
  State state_ = State::kName;
  std::string database_;
  std::string collection_;
  docpeek::mongo::Find find_;
  StagePlans stages_;
  bool is_pretty_ = false;
};

}  // namespace
}  // namespace docpeek::internal::mongo

namespace docpeek::mongo {

absl::StatusOr<ShellCommand> ShellCommand::parse(std::string_view text,
                                                 const Options& options) {
  if (text.size() >= kMaxLength) {
    return internal::syntax_error("command", text.substr(0, kMaxLength),
                                  "a command must have less than 16 MiB");
  }
  const absl::StatusOr<internal::mongo::CallChain> chain =
      internal::mongo::split_command(text);
  if (!chain.ok()) return chain.status();
  // This comes first, since the arguments of such a method may be JavaScript.
  for (const internal::mongo::ChainLink& link : chain->links) {
    if (link.is_call && !internal::mongo::is_known_method(link.name)) {
      return internal::syntax_error(
          "command", text.substr(0, link.offset),
          link.name +
              " is not supported; a command is a find, findOne, aggregate, "
              "countDocuments, count or distinct");
    }
  }
  return internal::mongo::CommandCompiler(text, *chain, options)
      .compile(chain->links);
}

}  // namespace docpeek::mongo
