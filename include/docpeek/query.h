// JSONPath (RFC 9535) on the raw bytes of any format.
//
//   absl::StatusOr<Query> query = Query::parse("$..[?@.pop > 5e4].city");
//   Result<void> done = query->for_each(doc, [](BsonView city) { use(city); });
//
//   absl::StatusOr<Filter> filter = Filter::parse("@.state == 'NY'");
//   if (filter->matches(record).value_or(false)) use(record);
//
// docs/queries.md has the semantics and the bounds.

#ifndef DOCPEEK_QUERY_H_
#define DOCPEEK_QUERY_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/internal/query/program.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// The longest text of a query or a filter, in bytes.
inline constexpr size_t kMaxQueryLength = size_t{64} << 10;
// How deep a query may nest, counting parentheses, filters, calls and the
// segments that can select several values.
inline constexpr size_t kMaxQueryNesting = 64;

// Bounds the work of a Query or a Filter. One run may take `base_steps` plus
// `steps_per_byte` for each byte of the value that it runs on; then it fails
// with kTooLarge. A step is one child visited, or 32 bytes compared, searched
// or matched.
struct QueryBudget {
  uint64_t base_steps = uint64_t{1} << 22;
  uint64_t steps_per_byte = 64;
};

// A compiled JSONPath query (RFC 9535), which runs on a view of any format. Its
// matches are views into the same buffer, and a QueryBudget bounds each run.
//
// Like a Finder, a query remembers the layout of earlier records, so give each
// thread its own copy. Copies share the compiled form.
class Query {
 public:
  // Compiles `text`. An error is kInvalidArgument and names the column,
  // counting characters from 1.
  static absl::StatusOr<Query> parse(std::string_view text,
                                     QueryBudget budget = {});

  // Calls `callback(View<F>)` for each match, in the RFC's order. If the
  // callback returns a bool, false stops the run. Damage on the way, or an
  // error in `root`, ends the run and is returned; the matches before it have
  // been delivered.
  template <class F, class Callback>
  Result<void> for_each(const View<F>& root, Callback callback) {
    return run(
        root, /*with_paths=*/false,
        [&](View<F> match, std::string_view) { return callback(match); });
  }

  // Runs as for_each() does, but calls `callback(View<F>, std::string_view
  // path)`. The path is normalized, as $['a'][0], and valid only during the
  // call.
  template <class F, class Callback>
  Result<void> for_each_with_path(const View<F>& root, Callback callback) {
    return run(root, /*with_paths=*/true, std::move(callback));
  }

  // Returns all the matches in the RFC's order, or the error that ended the
  // run.
  template <class F>
  Result<std::vector<View<F>>> select(const View<F>& root) {
    std::vector<View<F>> matches;
    const Result<void> done =
        for_each(root, [&](View<F> match) { matches.push_back(match); });
    if (!done) return done.error();
    return matches;
  }

 private:
  friend class Diagnosis;

  explicit Query(internal::query::Program program)
      : program_(std::move(program)) {}

  template <class F, class Callback>
  Error run(const View<F>& root, bool with_paths, Callback callback) {
    const auto sink = [&](const internal::Node& node, std::string_view path) {
      const auto match = internal::NodeAccess::wrap<View<F>>(node);
      if constexpr (std::is_void_v<decltype(callback(match, path))>) {
        callback(match, path);
        return true;
      } else {
        return static_cast<bool>(callback(match, path));
      }
    };
    return internal::query::select(program_, internal::NodeAccess::node(root),
                                   with_paths, sink);
  }

  internal::query::Program program_;
};

// A compiled condition on a record, such as "@.state == 'NY'": the text that
// follows the ? in a JSONPath filter selector. Both @ and $ are the record.
//
// Like a Finder, a filter remembers the layout of earlier records, so give each
// thread its own copy. Copies share the compiled form.
class Filter {
 public:
  // Compiles `text`. An error is kInvalidArgument and names the column,
  // counting characters from 1.
  static absl::StatusOr<Filter> parse(std::string_view text,
                                      QueryBudget budget = {});

  // Returns whether the condition holds for `record`. Damage on the way and a
  // spent budget are errors.
  template <class F>
  Result<bool> matches(const View<F>& record) {
    const internal::Node& root = internal::NodeAccess::node(record);
    if constexpr (internal::WireFormat<F>) {
      return internal::query::test<F>(program_, root);
    } else {
      return internal::dispatch(root.format(), [&]<class G>(G) {
        return internal::query::test<G>(program_, root);
      });
    }
  }

 private:
  friend class Diagnosis;
  friend internal::query::FilterAccess;

  explicit Filter(internal::query::Program program)
      : program_(std::move(program)) {}

  internal::query::Program program_;
};

}  // namespace docpeek

#endif  // DOCPEEK_QUERY_H_
