#include "src/query/mongo/stages/stage.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/validate.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

absl::Status status_of(const StageContext& run) {
  if (run.ok()) return run.failure;
  const Error& error = run.error();
  std::string message = run.stage != nullptr ? run.stage->label : "";
  if (run.source != nullptr && run.source_results > 0) {
    absl::StrAppend(&message, ", on result ", run.source_results,
                    run.source != run.stage ? " of " + run.source->label : "");
  }
  absl::StrAppend(&message, message.empty() ? "" : ": ", error.reason);
  if (!run.operand_type().empty()) {
    absl::StrAppend(&message, "; the value's type is ",
                    as_absl(run.operand_type()));
  }
  return with_hint({error.status().code(), message}, {error.option});
}

absl::Status status_of(const StageContext& run, const Node& record) {
  absl::Status status = status_of(run);
  if (run.ok() || !absl::IsDataLoss(status)) return status;
  // The damage may have been met in a copy, so it is looked for in the record.
  const auto view = NodeAccess::wrap<AnyView>(record);
  const Result<void> valid = run.error().code == ErrorCode::kInvalidUtf8
                                 ? validate(view)
                                 : validate_except_utf8(view);
  return valid ? status
               : with_prefix(run.stage != nullptr ? run.stage->label : "",
                             status_with_path(view, valid.error()));
}

bool Stage::push_joined(const JoinedRow& row, StageContext& run) {
  const size_t start = run.composer.begin();
  size_t size = 0;
  const bool is_whole = row.for_each([&](std::string_view saved) {
    size += saved.size();
    if (!run.has_room_for(size)) return false;
    run.composer.add(restore(run.arena().copy(saved)));
    return true;
  });
  const Node array = run.composer.make_array(start);
  if (!is_whole) return false;
  const Node document =
      with_field(row.document, row.path, array, row.needed, run);
  return run.ok() && push(document, run);
}

// NOLINTNEXTLINE(misc-no-recursion): once for each step.
Node with_field(const Node& object, Steps steps, const Node& value,
                const KeyIndex* needed, Evaluation& run) {
  // NOLINTNEXTLINE(misc-no-recursion)
  const auto replacement = [&](const Node& old) {
    if (steps.size() == 1) return value;
    const Node inner = run.load(old);
    return with_field(is_object(inner.kind()) ? inner : empty_object(),
                      steps.subspan(1), value, nullptr, run);
  };
  const size_t start = run.composer.begin();
  bool is_set = false;
  for (Children each(object, run); each.next();) {
    if (each.key() != steps[0].key) {
      if (needed == nullptr || needed->contains(each.key())) {
        run.composer.add(each.key(), each.stored());
      }
    } else if (!std::exchange(is_set, true)) {
      run.composer.add(each.key(), replacement(each.stored()));
    }
  }
  if (!is_set) run.composer.add(steps[0].key, replacement(missing()));
  return run.composer.make_object(start);
}

Node needed_part(const Node& document, const KeyIndex* needed,
                 Evaluation& run) {
  if (needed == nullptr) return document;
  const size_t start = run.composer.begin();
  for (Children each(document, run); each.next();) {
    if (needed->contains(each.key())) {
      run.composer.add(each.key(), each.stored());
    }
  }
  return run.composer.make_object(start);
}

}  // namespace docpeek::internal::mongo
