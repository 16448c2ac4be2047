// Implements with_requested_schema() of docpeek/arrow.h, by trying the types in
// a pass.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/arrow.h"
#include "src/arrow/row_builder.h"
#include "src/arrow/types.h"
#include "src/dataset/producer.h"

namespace docpeek {

namespace internal::arrow {
namespace {

using docpeek::arrow::Options;
using docpeek::arrow::Table;

// A table that is tried on every value.
struct Candidate {
  std::optional<Table> table;  // Or nullopt if it cannot be made.
  std::vector<Path> fields;
  bool fits = table.has_value();
};

class Trier final : public Consumer {
 public:
  Trier(std::vector<Candidate>& candidates, InvalidUtf8 invalid_utf8)
      : candidates_(candidates) {
    for (const Candidate& each : candidates) {
      builders_.push_back(each.table
                              ? std::make_unique<RowBuilder>(
                                    *each.table, each.fields, invalid_utf8)
                              : nullptr);
    }
  }

  absl::Status take(const AnyView& value, const Place& /*place*/) override {
    for (std::unique_ptr<RowBuilder>& builder : builders_) {
      if (!builder) continue;
      absl::Status status = builder->add(value);
      builder->drop_rows();
      if (absl::IsInvalidArgument(status)) {
        builder = nullptr;
      } else if (!status.ok()) {
        return status;
      }
    }
    return absl::OkStatus();
  }

  absl::Status commit() override {
    for (size_t i = 0; i < builders_.size(); ++i) {
      if (!builders_[i]) candidates_[i].fits = false;
    }
    return absl::OkStatus();
  }

 private:
  std::vector<Candidate>& candidates_;
  std::vector<std::unique_ptr<RowBuilder>> builders_;  // Null after a misfit.
};

absl::Status try_on(const Dataset& values, std::vector<Candidate>& candidates) {
  const Dataset rows = as_rows(dataset::Plan::of(values).without_notes());
  const dataset::Plan& plan = dataset::Plan::of(rows);
  return wait_for_pass(plan,
                       [&] {
                         return std::make_unique<Trier>(
                             candidates, plan.options.input.invalid_utf8);
                       })
      .status();
}

Candidate candidate_for(const ArrowSchema& schema, std::vector<Path> fields) {
  absl::StatusOr<Table> table = docpeek::arrow::import_schema(schema);
  if (!table.ok()) return {std::nullopt, {}};
  return {*std::move(table), std::move(fields)};
}

// Returns a candidate for each column by itself.
std::vector<Candidate> columns_of(const ArrowSchema& wish,
                                  const std::vector<Path>& fields) {
  std::vector<Candidate> columns;
  for (size_t i = 0; std::cmp_less(i, wish.n_children); ++i) {
    ArrowSchema one = wish;
    one.metadata = nullptr;
    one.n_children = 1;
    one.children = wish.children + i;
    columns.push_back(
        candidate_for(one, fields.empty() ? fields : std::vector{fields[i]}));
  }
  return columns;
}

// Returns the wished columns, each with its wished type if that fits.
absl::StatusOr<Table> compromise(const Dataset& dataset,
                                 const ArrowSchema& wish,
                                 const std::vector<Path>& fields) {
  std::vector<Candidate> columns = columns_of(wish, fields);
  if (absl::Status status = try_on(dataset, columns); !status.ok()) {
    return status;
  }
  const auto name_at = [&](size_t i) -> std::string {
    return wish.children[i]->name != nullptr ? wish.children[i]->name : "";
  };
  Options misfits;
  for (size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].fits) continue;
    misfits.fields.push_back(
        fields.empty() ? Path({Path::Step::member(name_at(i))}) : fields[i]);
  }
  absl::StatusOr<Table> inferred = Table();
  if (!misfits.fields.empty()) {
    inferred = docpeek::arrow::infer(dataset, misfits);
  }
  if (!inferred.ok()) return inferred;
  Table table;
  for (size_t i = 0, next = 0; i < columns.size(); ++i) {
    table.columns.push_back(columns[i].fits ? columns[i].table->columns[0]
                                            : inferred->columns[next++]);
    table.columns.back().name = name_at(i);
  }
  return table;
}

}  // namespace
}  // namespace internal::arrow

namespace arrow {

absl::StatusOr<Options> with_requested_schema(const Dataset& dataset,
                                              const ArrowSchema& wish,
                                              Options options) {
  namespace own = internal::arrow;
  const bool has_other_width =
      !options.fields.empty() &&
      std::cmp_not_equal(options.fields.size(), wish.n_children);
  if (options.table || options.flatten || has_other_width ||
      std::string_view(wish.format) != "+s") {
    return options;
  }
  // The second has no column, and so fits if all the values are rows.
  std::vector<own::Candidate> whole = {own::candidate_for(wish, options.fields),
                                       {Table(), {}}};
  const bool can_try = dataset.can_be_read_again();
  if (absl::Status status =
          can_try ? own::try_on(dataset, whole) : absl::OkStatus();
      !status.ok()) {
    return status;
  }
  if (whole[0].fits) options.table = std::move(whole[0].table);
  if (options.table || !can_try || (options.fields.empty() && !whole[1].fits)) {
    return options;
  }
  absl::StatusOr<Table> table = own::compromise(dataset, wish, options.fields);
  if (!table.ok()) return table.status();
  options.table = *std::move(table);
  return options;
}

}  // namespace arrow

}  // namespace docpeek
