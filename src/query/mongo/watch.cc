// Implements what Diagnosis does for MongoDB's queries.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/diagnosis.h"
#include "src/core/lookup/key_index.h"
#include "src/query/diagnosis/probe.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/field_path.h"

namespace docpeek {
namespace {

using internal::diagnosis::Subject;
using internal::mongo::Access;
using internal::mongo::PathUse;
using internal::mongo::StagePlan;

void watch_path(const PathUse& path,
                std::vector<internal::diagnosis::Probe>& probes) {
  if (!path.is_watched) return;
  add_probe({.use = path.may_be_absent ? Subject::Use::kExistence
                                       : Subject::Use::kOperand,
             .steps = path.steps,
             .literal_type = path.literal_type,
             .literal = path.literal,
             .is_mongodb = true,
             .is_uuid = path.is_uuid},
            probes);
}

void add_note(const std::string& text, std::vector<absl::Status>& notes) {
  constexpr size_t kMaxNotes = 8;
  const absl::Status note = absl::NotFoundError(text);
  if (notes.size() < kMaxNotes && std::ranges::count(notes, note) == 0) {
    notes.push_back(note);
  }
}

}  // namespace

void Diagnosis::watch(const mongo::Filter& filter) {
  const internal::mongo::Reads& reads = Access::plan_of(filter)->reads;
  for (const PathUse& path : reads.paths) watch_path(path, probes_);
  for (const std::string& advice : reads.advice) {
    add_note(advice, static_notes_);
  }
  has_pending_probes_ = true;
}

// A field that no stage has set is watched in the records. After a stage that
// drops the fields that it does not set, to read another is a mistake whatever
// the records hold.
void Diagnosis::watch(const mongo::Pipeline& pipeline) {
  internal::KeyIndex set_fields;
  const StagePlan* dropping_stage = nullptr;
  has_pending_probes_ = true;
  for (const std::shared_ptr<const StagePlan>& stage :
       Access::stages_of(pipeline)) {
    for (const std::string& advice : stage->reads.advice) {
      add_note(advice, static_notes_);
    }
    for (const PathUse& path : stage->reads.paths) {
      const std::string& field = path.steps[0].key;
      if (set_fields.contains(field)) continue;
      if (dropping_stage == nullptr) {
        watch_path(path, probes_);
      } else if (path.is_watched && !path.may_be_absent &&
                 static_notes_.empty()) {
        add_note(absl::StrCat(stage->label, " reads ", field, ", but after ",
                              dropping_stage->label, " the fields are: ",
                              absl::StrJoin(set_fields.keys(), ", ")),
                 static_notes_);
      }
    }
    if (!stage->sets) return;
    if (!stage->keeps_fields) {
      set_fields = {};
      dropping_stage = stage.get();
    }
    for (const std::string& field : *stage->sets) set_fields.add(field);
  }
}

}  // namespace docpeek
