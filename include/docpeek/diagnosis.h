// Diagnosis: why a question found nothing.
//
//   docpeek::Diagnosis diagnosis;
//   diagnosis.watch(filter);
//   for (docpeek::BsonView record : records) diagnosis.add(record);
//   for (const absl::Status& note : diagnosis.notes()) {
//     std::cerr << note.message() << '\n';
//   }
//   // no record read has @.user.nmae; did you mean @.user.name?

#ifndef DOCPEEK_DIAGNOSIS_H_
#define DOCPEEK_DIAGNOSIS_H_

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/path.h"
#include "docpeek/query.h"
#include "docpeek/view.h"

namespace docpeek {

namespace internal::diagnosis {
class Probe;
}  // namespace internal::diagnosis

namespace mongo {
class Filter;
class Pipeline;
}  // namespace mongo

// Finds the paths and comparisons of a question that apply to no record: a path
// that none has, or a comparison with a type that is never there. A condition
// that applies and is simply false gets no note.
//
// A part is watched until it first applies, so with a correct question add()
// soon does nothing. Until then it costs a lookup. One thread at a time may use
// a Diagnosis.
class Diagnosis {
 public:
  Diagnosis();
  Diagnosis(Diagnosis&& other) noexcept;
  Diagnosis& operator=(Diagnosis&& other) noexcept;
  ~Diagnosis();

  // Call these before the first add(). A path may be a pattern. In a query,
  // what follows `..` is not watched.
  void watch(const Path& path);
  void watch(const Query& query);
  void watch(const Filter& filter);
  // To watch one of MongoDB's queries needs //:mongo.
  void watch(const mongo::Filter& filter);
  void watch(const mongo::Pipeline& pipeline);

  // Looks at a record. Damage is passed over, since the question itself reports
  // it.
  void add(const AnyView& record) {
    if (has_pending_probes_) observe(record, ++records_);
  }
  // Looks at a record on a thread that sees only some of them. `number` is the
  // record's place among all of them, from 1. The likely cause is sought only
  // in the first 200.
  void add(const AnyView& record, uint64_t number) {
    if (has_pending_probes_) observe(record, number);
  }

  // Takes in what another thread's Diagnosis of the same question has seen. If
  // threads number their records, and merge after each batch in file order, the
  // notes are those that one thread would give.
  void merge(const Diagnosis& other);

  // Returns a note for each part that has not applied, with the likely cause
  // and the spelling that works. A note is a status so that it can carry a
  // Hint. It may quote keys of the records, so escape it before it reaches a
  // terminal.
  std::vector<absl::Status> notes() const;

 private:
  void observe(const AnyView& record, uint64_t number);

  std::vector<internal::diagnosis::Probe> probes_;
  // The notes that need no record, since the question alone shows the mistake.
  std::vector<absl::Status> static_notes_;
  uint64_t records_ = 0;
  // Whether some probe may not have applied yet.
  bool has_pending_probes_ = false;
};

}  // namespace docpeek

#endif  // DOCPEEK_DIAGNOSIS_H_
