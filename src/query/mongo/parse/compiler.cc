#include "src/query/mongo/parse/compiler.h"

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/internal/lookup/syntax_error.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/validate.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/random.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

using docpeek::mongo::kMaxLength;
using docpeek::mongo::kMaxNesting;
using docpeek::mongo::kMaxValues;

// {"$regex": "a", "$options": "i"} is an operator here, and no old wrapper.
bool is_regex_operator(const Node& object) {
  const auto members = NodeAccess::wrap<AnyView>(object).members();
  const auto first = members.begin();
  return first != members.end() &&
         (first->key == "$regex" || first->key == "$options");
}

int64_t now_of(const docpeek::mongo::Options& options) {
  return options.now ? options.now->milliseconds
                     : absl::ToUnixMillis(absl::Now());
}

}  // namespace

Compiler::Compiler(const char* noun, std::string_view text,
                   const docpeek::mongo::Options& options)
    : Compiler(noun, text, text, options) {}

Compiler::Compiler(const char* noun, std::string_view text,
                   std::string_view typed,
                   const docpeek::mongo::Options& options)
    : noun_(noun),
      text_(text),
      typed_(typed),
      now_(now_of(options)),
      seed_(options.seed),
      context_({}) {
  if (text.size() > kMaxLength) {
    status_ = syntax_error(noun, typed.substr(0, kMaxLength),
                           "a query may have 16 MiB at most");
    return;
  }
  const Error error =
      parser_.emplace(/*lenient=*/true, InvalidUtf8::kError, now_).parse(text);
  if (!error.ok()) {
    const bool lacks_key = text.substr(error.offset).starts_with(':');
    status_ = syntax_error(
        noun, typed.substr(0, error.offset),
        lacks_key ? "a key is missing; if your shell has taken a $name for its "
                    "own, put the query in single quotes"
                  : error.reason);
    return;
  }
  query_ = JsonbView(parser_->bytes());
  read(NodeAccess::node(query_));
}

Compiler::Compiler(const char* noun, const AnyView& query,
                   const docpeek::mongo::Options& options)
    : noun_(noun),
      now_(now_of(options)),
      seed_(options.seed),
      query_(query),
      context_({}) {
  if (const Result<void> valid = validate(query); !valid) {
    fail_at(valid.error().offset, valid.error().reason);
  } else {
    read(NodeAccess::node(query));
  }
}

void Compiler::read(const Node& root) {
  wrapper_reader_.set_lenient(true);
  read_term(root, 0, root_);
  if (!context_.ok()) fail_at(context_.error().offset, context_.error().reason);
}

// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds it.
void Compiler::read_term(const Node& stored, size_t depth, Term& term) {
  term.offset = stored.origin.offset_of(stored.start());
  term.value = read_value(stored, depth);
  if (++values_ > kMaxValues) {
    fail(term,
         absl::StrCat("a query may hold ", kMaxValues, " values at most"));
  }
  if (!is_container(term.value.kind())) return;
  if (depth >= kMaxNesting) {
    fail(term, absl::StrCat("a query may nest ", kMaxNesting, " deep at most"));
  }
  for (Children each(stored, context_); ok() && each.next();) {
    Term& child = term.children.emplace_back();
    child.key = each.key();
    read_term(each.stored(), depth + 1, child);
    // In JSONB, the byte before a member's value is the last of its key.
    child.key_offset = child.offset - (parser_ && term.is_object() ? 1 : 0);
    if (child.key.find('\0') != std::string::npos) {
      fail_at_key(child, "a key cannot hold a NUL");
    }
  }
}

// Loads a value. As in JSON input, the old spellings of wrappers are accepted,
// and a malformed wrapper is an error.
Node Compiler::read_value(const Node& stored, size_t depth) {
  if (stored.kind() != Kind::kObject) return context_.load(stored);
  if (stored.format() == Format::kBson || depth == 0 ||
      is_regex_operator(stored)) {
    return stored;
  }
  const Node value = wrapper_reader_.parse(stored);
  if (!value.ok()) return context_.fail(value.error());
  if (!wrapper_reader_.was_old_spelling()) return context_.load(stored);
  return Node::of(value.kind(), context_.arena().copy(value.bytes()),
                  value.detail());
}

void Compiler::fail_at(size_t offset, std::string_view what) {
  if (!ok()) return;
  if (parser_) {
    status_ = syntax_error(
        noun_, typed_.substr(0, parser_->offset_in_text(text_, offset)), what);
    return;
  }
  status_ = with_prefix(absl::StrCat("bad ", noun_),
                        with_prefix(short_path(path_at(query_, offset)),
                                    absl::InvalidArgumentError(as_absl(what))));
}

bool Compiler::expect(bool holds, const Term& member, std::string_view what) {
  if (!holds) fail(member, absl::StrCat(member.key, " takes ", as_absl(what)));
  return holds;
}

// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds it.
Node Compiler::compose(const Term& term) {
  if (!is_container(term.value.kind())) return term.value;
  const size_t start = composer_.begin();
  const Arena::Mark mark = context_.arena().mark();
  for (const Term& child : term.children) {
    composer_.add(child.key, compose(child));
  }
  return context_.compact(term.is_object() ? composer_.make_object(start)
                                           : composer_.make_array(start),
                          mark);
}

Node Compiler::constant(const Term& term) {
  if (!ok()) return null_value();
  const Arena::Mark mark = context_.arena().mark();
  const Node kept = keep(compose(term), term);
  context_.arena().rewind(mark);
  return kept;
}

Node Compiler::keep(const Node& value, const Term& at) {
  std::string& saved = constants_->emplace_back();
  if (context_.save_validated(value, saved)) return restore(saved);
  fail(at, context_.error().reason);
  return null_value();
}

Term Compiler::text_term(std::string key, std::string_view text,
                         const Term& at) {
  return {std::move(key),
          Node::of(Kind::kText, constants_->emplace_back(text)),
          {},
          at.key_offset,
          at.offset};
}

uint64_t random_seed() {
  std::random_device device;
  return uint64_t{device()} << 32 | device();
}

RandomStream Compiler::new_random_stream() {
  if (!seed_) seed_ = random_seed();
  reads_.is_random = true;
  return {*seed_, random_streams_++};
}

FieldPath Compiler::split(std::string_view text, size_t offset) {
  FieldPath path;
  for (const absl::string_view part : absl::StrSplit(as_absl(text), '.')) {
    if (path.steps.size() == kMaxNesting) {
      fail_at(offset,
              absl::StrCat("a path may have ", kMaxNesting, " parts at most"));
      break;
    }
    path.steps.push_back(Path::Step::either(std::string(part)));
  }
  charge(path, root_);
  return path;
}

FieldPath Compiler::any_path(const Term& member) {
  return split(member.key, member.key_offset);
}

FieldPath Compiler::strict_path(std::string_view text, size_t offset) {
  FieldPath path = split(text, offset);
  for (const Path::Step& step : path.steps) {
    const std::string& key = step.key;
    if (key.empty()) {
      fail_at(offset, "a field's name cannot be empty");
    } else if (key == "$") {
      fail_at(
          offset,
          "the positional $ can only end a path in the projection of a find");
    } else if (key.starts_with('$') && key != "$ref" && key != "$id" &&
               key != "$db") {
      fail_at(offset, absl::StrCat("a field's name cannot begin with $, as ",
                                   key, " does"));
    } else if (key.find('\0') != std::string::npos) {
      fail_at(offset, "a field's name cannot hold a NUL");
    }
  }
  return path;
}

bool Compiler::charge(size_t bytes, const Term& at) {
  constexpr size_t kMaxCharged = size_t{64} << 20;
  charged_ += bytes;
  if (charged_ > kMaxCharged) {
    fail(at, "the query's paths and patterns take more than 64 MiB");
  }
  return ok();
}

bool Compiler::charge(const FieldPath& path, const Term& at) {
  size_t bytes = 0;
  for (const Path::Step& step : path.steps) {
    bytes += sizeof(step) + step.key.size();
  }
  return charge(bytes, at);
}

void Compiler::expect_of(const FieldPath& path, Type type,
                         std::string literal) {
  if (path.id >= reads_.paths.size()) return;
  reads_.paths[path.id].literal_type = type;
  reads_.paths[path.id].literal = std::move(literal);
}

void Compiler::note_read(FieldPath& path, PathUse use) {
  path.id = static_cast<uint32_t>(reads_.paths.size());
  use.steps = path.steps;
  reads_.paths.push_back(std::move(use));
}

}  // namespace docpeek::internal::mongo
