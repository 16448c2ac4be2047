// The functions of $setWindowFields: how they are compiled, and how they run.

#ifndef DOCPEEK_SRC_QUERY_MONGO_WINDOWS_WINDOW_FUNCTION_H_
#define DOCPEEK_SRC_QUERY_MONGO_WINDOWS_WINDOW_FUNCTION_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/stages/sort_key.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/time_unit.h"
#include "src/query/mongo/windows/partition.h"

namespace docpeek::internal::mongo {

// Which documents around the current one a function ranges over.
struct WindowBounds {
  bool is_range = false;  // Whether they count in values, and not in documents.
  // Offsets from the current document. None is unbounded.
  std::optional<Number> lower = std::nullopt;
  std::optional<Number> upper = std::nullopt;
  const TimeUnit* unit = nullptr;  // Of a range of dates.
};

// A compiled member of `output`.
struct WindowSpec {
  std::string name;  // Of the operator.
  AccumulatorCall
      call;  // Only its argument is set, unless it is an accumulator.
  WindowBounds bounds = {};
  // The default of $shift, or the weight of $expMovingAvg, or the ends of the
  // range of $minMaxScaler.
  std::array<Node, 2> constants = {};
  const TimeUnit* unit = nullptr;  // Of $derivative and $integral.
};

// That of the stage, which may be left out.
using SortBy = std::optional<std::span<const SortField>>;

WindowSpec parse_window_function(const Term& member, SortBy order,
                                 Compiler& compiler);
// The names of those that are no accumulators, for the fuzzers' grammar.
std::span<const std::string_view> window_function_names();

// One function over one partition.
class WindowFunction {
 public:
  WindowFunction() = default;
  WindowFunction(const WindowFunction&) = delete;
  WindowFunction& operator=(const WindowFunction&) = delete;
  virtual ~WindowFunction() = default;

  // Returns the value for the next document. It lasts until the next call.
  virtual Node next(const WindowItem& current, StageContext& run) = 0;
};

// `number` is the function's among those of the partition.
std::unique_ptr<WindowFunction> make_window_function(const WindowSpec& spec,
                                                     const Partition& partition,
                                                     size_t number,
                                                     StageContext& run);

// What a function remembers of the documents in its window. They enter in the
// partition's order, and leave in the same.
class WindowState {
 public:
  WindowState() = default;
  WindowState(const WindowState&) = delete;
  WindowState& operator=(const WindowState&) = delete;
  virtual ~WindowState() = default;

  virtual void add(const WindowItem& item, Evaluation& run) = 0;
  // It is not called if the window has no lower bound.
  virtual void remove(const WindowItem& item, Evaluation& run) = 0;
  // `first` is null if the window is empty.
  virtual Node value(const WindowItem* first, const WindowItem& current,
                     Evaluation& run) = 0;
};

// Each returns null unless the function is one of those in the file of its
// name.
std::unique_ptr<WindowState> make_numeric_state(const WindowSpec& spec);
std::unique_ptr<WindowState> make_holding_state(const WindowSpec& spec);

// Returns a number, or a date's milliseconds.
inline std::optional<Number> number_or_date(const Node& value) {
  return value.kind() == Kind::kDateTime
             ? Number::whole(value.load<int64_t>(), Number::Type::kInt64)
             : Number::of(value);
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_WINDOWS_WINDOW_FUNCTION_H_
