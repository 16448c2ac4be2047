// Implements what Diagnosis does for MongoDB's queries.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/diagnosis.h"
#include "src/query/jsonpath/probe.h"
#include "src/query/mongo/access.h"

namespace docpeek {
namespace {

using internal::mongo::Access;
using internal::mongo::PathUse;
using internal::mongo::StagePlan;
using internal::query::Subject;

Subject subject_of(const PathUse& path) {
  return {.use = path.may_be_absent ? Subject::Use::kExistence
                                    : Subject::Use::kOperand,
          .steps = path.steps,
          .literal_type = path.literal_type,
          .literal = path.literal,
          .is_mongodb = true};
}

}  // namespace

void Diagnosis::watch(const mongo::Filter& filter) {
  for (const PathUse& path : Access::plan_of(filter)->reads.paths) {
    add_probe(subject_of(path), probes_);
  }
  has_doubts_ = true;
}

// A field that no stage has set is watched in the records. After a stage that
// drops the fields that it does not set, to read another is a plain mistake.
void Diagnosis::watch(const mongo::Pipeline& pipeline) {
  constexpr size_t kMostMistakes = 8;
  internal::mongo::KeyIndex set;
  const StagePlan* dropper = nullptr;
  has_doubts_ = true;
  for (const std::shared_ptr<const StagePlan>& stage :
       Access::stages_of(pipeline)) {
    for (const PathUse& path : stage->reads.paths) {
      const std::string& field = path.steps[0].key;
      if (set.contains(field)) continue;
      if (dropper == nullptr) {
        add_probe(subject_of(path), probes_);
      } else if (!path.may_be_absent &&
                 plain_mistakes_.size() < kMostMistakes) {
        const absl::Status note = absl::NotFoundError(absl::StrCat(
            stage->label, " reads ", field, ", but after ", dropper->label,
            " the fields are: ", absl::StrJoin(set.keys(), ", ")));
        if (std::ranges::count(plain_mistakes_, note) == 0) {
          plain_mistakes_.push_back(note);
        }
      }
    }
    if (!stage->sets) return;
    if (!stage->keeps_fields) {
      set = {};
      dropper = stage.get();
    }
    for (const std::string& field : *stage->sets) set.add(field);
  }
}

}  // namespace docpeek
