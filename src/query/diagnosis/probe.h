// Probe: watches whether one path or comparison ever applies, and says why not.

#ifndef DOCPEEK_SRC_QUERY_DIAGNOSIS_PROBE_H_
#define DOCPEEK_SRC_QUERY_DIAGNOSIS_PROBE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/finder.h"
#include "docpeek/internal/formats/bson/wire.h"
#include "docpeek/path.h"
#include "docpeek/type.h"
#include "docpeek/view.h"

namespace docpeek::internal::diagnosis {

// A path that a question reads, and the literal that it is compared with, if
// any.
struct Subject {
  // How the path is used, which decides the spelling of a note.
  enum class Use : uint8_t { kDotted, kQuery, kExistence, kOperand };

  Use use = Use::kDotted;
  // The steps from the root of the record. In JSONPath, [*] also stands for a
  // slice, a filter and a list of selectors, and takes the members of an object
  // too.
  std::vector<Path::Step> steps = {};
  // How many of the steps lead to the value that @ stands for, or nullopt for
  // $.
  std::optional<size_t> current = std::nullopt;

  // For a comparison with a literal: the literal's type, and the source of the
  // operator and the literal. The operator is empty for match() and search().
  Type literal_type = Type::kNone;
  std::string comparator = {};
  std::string literal = {};

  // Whether the path is MongoDB's, which passes through arrays by itself. Its
  // `use` is kOperand or kExistence, and its `comparator` is empty.
  bool is_mongodb = false;
  // Whether the literal is a UUID of subtype 4, which equals no old one.
  bool is_uuid = false;
};

class Probe;

inline bool is_uuid(const Node& literal) {
  return literal.kind() == Kind::kBinary && literal.detail() == bson::kUuid;
}

// A Probe has a Finder, so their number and the lengths of their paths are
// bounded.
inline constexpr size_t kMaxProbes = 32;
inline constexpr size_t kMaxProbedSteps = 64;

// Adds a Probe for `subject`, unless that would exceed one of those bounds.
void add_probe(Subject subject, std::vector<Probe>& probes);

// Follows one Subject through record after record. It "applies" once a record
// has the path, with a value that the literal can be compared with.
class Probe {
 public:
  explicit Probe(Subject subject);

  bool has_applied() const { return has_applied_; }
  // `number` is the record's place in the input, from 1.
  void observe(const AnyView& record, uint64_t number);
  void merge(const Probe& other);
  // Returns the note, or OK if there is nothing to say.
  absl::Status note() const;

 private:
  // The furthest that the path has been followed in any record.
  struct Obstacle {
    // The step that failed, or the number of steps if none did.
    size_t step = 0;
    Type type = Type::kNone;  // Of the value that the step was taken in.
    // A key of that value which the step may be a misspelling of.
    std::string similar_key = {};
    size_t keys_joined = 1;  // How many steps `similar_key` stands for.
    // Whether the step is `length` in an array, as JavaScript would write it.
    bool means_length = false;
    bool is_legacy_uuid = false;
  };

  void follow(AnyView value, size_t step);
  void follow_through_arrays(const AnyView& value, size_t step);
  bool is_of_wanted_type(const AnyView& value) const;
  void note_obstacle(const AnyView& value, size_t step);
  void keep_most_informative(Obstacle obstacle);
  std::string spell(const std::vector<Path::Step>& steps, size_t count) const;
  std::string why_missing() const;
  std::string advice_for_array(const std::string& parent) const;
  std::string why_incomparable() const;
  std::string why_no_uuid_is_equal() const;
  std::string advice_for_mongodb() const;

  Subject subject_;
  std::optional<Finder> finder_;  // Set unless the path is a pattern.
  bool has_applied_ = false;
  // Whether to look for a similar key in the current record.
  bool seeks_cause_ = true;
  Obstacle obstacle_;
};

}  // namespace docpeek::internal::diagnosis

#endif  // DOCPEEK_SRC_QUERY_DIAGNOSIS_PROBE_H_
