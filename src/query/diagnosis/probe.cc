// What a Probe looks for in a record. probe_notes.cc puts that in words.

#include "src/query/diagnosis/probe.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "docpeek/bson/values.h"
#include "docpeek/pattern.h"
#include "src/core/lookup/pattern_steps.h"

namespace docpeek::internal::diagnosis {
namespace {

// Causes are looked for in this many records. After that only a lookup is made.
// A source of JSON text must leave as many whole (json_source.cc).
constexpr uint64_t kMaxRecordsExplained = 200;
// A longer key is not taken for a misspelling, which bounds the work on it.
constexpr size_t kMaxSimilarKeySize = 48;

// Returns the type that stands for all those that compare with this one.
Type comparison_class_of(Type type) {
  if (type == Type::kFloat || type == Type::kDecimal128) return Type::kInteger;
  return type == Type::kSymbol ? Type::kString : type;
}

bool is_legacy_uuid(const AnyView& value) {
  if (value.logical_type() != Type::kBinary) return false;
  const Result<Blob> binary = value.get<Blob>();
  return binary && binary->subtype == bson::kLegacyUuid;
}

// Returns `key` in lower case and without _, - and spaces, so that userName and
// user_name become equal.
std::string folded(std::string_view key) {
  std::string text = absl::AsciiStrToLower(as_absl(key));
  std::erase_if(text, [](char c) { return c == '_' || c == '-' || c == ' '; });
  return text;
}

// Counts the bytes to add, drop, change or swap with a neighbour to turn one
// text into the other.
size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> older(b.size() + 1);
  std::vector<size_t> last(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), size_t{0});
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(last);
    last.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1,
                         last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

// Returns the key of `object` that `wanted` is most likely a misspelling of, or
// nothing.
std::string similar_key(const AnyView& object, std::string_view wanted) {
  const std::string plain = folded(wanted);
  if (plain.size() > kMaxSimilarKeySize) return "";
  // A short key is one typo away from many others, so it is allowed fewer.
  size_t too_far = 1 + std::min<size_t>((plain.size() + 1) / 4, 2);
  std::string nearest;
  std::string scratch;
  for (const auto [key, value] : object.members()) {
    const std::string_view text = key.text(scratch).value_or("");
    if (text.size() > kMaxSimilarKeySize || text == wanted) continue;
    const std::string other = folded(text);
    if (std::max(other.size(), plain.size()) -
            std::min(other.size(), plain.size()) >=
        too_far) {
      continue;
    }
    if (const size_t distance = edit_distance(plain, other);
        distance < too_far) {
      too_far = distance;
      nearest = text;
    }
  }
  return nearest;
}

}  // namespace

void add_probe(Subject subject, std::vector<Probe>& probes) {
  if (probes.size() < kMaxProbes && subject.steps.size() <= kMaxProbedSteps) {
    probes.emplace_back(std::move(subject));
  }
}

Probe::Probe(Subject subject) : subject_(std::move(subject)) {
  if (Path path(subject_.steps); !is_pattern(path)) {
    finder_.emplace(std::move(path));
  }
}

void Probe::observe(const AnyView& record, uint64_t number) {
  if (!record.ok()) return;
  AnyView value = record;
  size_t step = 0;
  seeks_cause_ = number <= kMaxRecordsExplained;
  if (!seeks_cause_ && finder_) {
    const AnyView found = finder_->find(record);
    if (found.ok()) {
      value = found;
      step = subject_.steps.size();
    } else if (!subject_.is_mongodb || subject_.steps.size() == 1) {
      return;
    }
  }
  if (!subject_.is_mongodb) {
    follow(value, step);
  } else if (step == 0 && !record.is_object()) {
    note_obstacle(record, 0);
  } else {
    follow_through_arrays(value, step);
  }
}

bool Probe::is_of_wanted_type(const AnyView& value) const {
  if (subject_.is_uuid && is_legacy_uuid(value)) return false;
  const Type wanted = comparison_class_of(subject_.literal_type);
  return wanted == Type::kNone || wanted == Type::kNull ||
         wanted == comparison_class_of(value.logical_type());
}

// NOLINTNEXTLINE(misc-no-recursion): at most twice for each step.
void Probe::follow_through_arrays(const AnyView& value, size_t step) {
  const bool is_last = step == subject_.steps.size();
  if (is_last && is_of_wanted_type(value)) has_applied_ = true;
  if (has_applied_) return;
  if (!value.is_array()) {
    const AnyView child = !is_last && value.logical_type() == Type::kObject
                              ? value[subject_.steps[step].key]
                              : AnyView();
    if (child.ok()) {
      follow_through_arrays(child, step + 1);
    } else {
      note_obstacle(value, step);
    }
    return;
  }
  const uint64_t index =
      is_last ? UINT64_MAX : subject_.steps[step].index.value_or(UINT64_MAX);
  uint64_t position = 0;
  for (const AnyView element : value.elements()) {
    if (index == position++) {
      follow_through_arrays(element, step + 1);
    } else if (!element.is_array()) {
      follow_through_arrays(element, step);
    } else if (is_last) {
      note_obstacle(element, step);
    }
    if (has_applied_) return;
  }
}

// NOLINTNEXTLINE(misc-no-recursion): once for each [*], of which there are few.
void Probe::follow(AnyView value, size_t step) {
  const std::vector<Path::Step>& steps = subject_.steps;
  for (; step < steps.size() && !is_each_element(steps[step]); ++step) {
    const AnyView child = child_at(value, steps[step]);
    if (!child.ok()) {
      note_obstacle(value, step);
      return;
    }
    value = child;
  }
  if (step == steps.size()) {
    has_applied_ = is_of_wanted_type(value);
  } else if (value.is_array()) {
    for (auto element = value.elements().begin();
         element != value.elements().end() && !has_applied_; ++element) {
      follow(*element, step + 1);
    }
  } else if (value.is_object() && subject_.use != Subject::Use::kDotted) {
    for (auto member = value.members().begin();
         member != value.members().end() && !has_applied_; ++member) {
      follow(member->value, step + 1);
    }
  }
  if (!has_applied_) note_obstacle(value, step);
}

void Probe::note_obstacle(const AnyView& value, size_t step) {
  if (step < obstacle_.step || !value.ok()) return;
  Obstacle obstacle{step, value.logical_type()};
  const std::vector<Path::Step>& steps = subject_.steps;
  if (seeks_cause_ && obstacle.type == Type::kObject && step < steps.size() &&
      !steps[step].index_only &&
      (step > obstacle_.step || obstacle_.similar_key.empty())) {
    // The dots may be a part of one key.
    std::string joined = steps[step].key;
    for (size_t next = step + 1;
         next < steps.size() && obstacle.similar_key.empty() &&
         joined.size() <= kMaxSimilarKeySize;
         ++next) {
      if (value[joined.append(".").append(steps[next].key)].ok()) {
        obstacle = {step, obstacle.type, joined, next + 1 - step};
      }
    }
    if (obstacle.similar_key.empty()) {
      obstacle.similar_key = similar_key(value, steps[step].key);
    }
  }
  obstacle.means_length = step + 1 == steps.size() &&
                          steps[step].key == "length" && value.is_array() &&
                          !value[0]["length"].ok();
  obstacle.is_legacy_uuid = subject_.is_uuid && is_legacy_uuid(value);
  keep_most_informative(std::move(obstacle));
}

// Keeps the obstacle that is furthest along the path. Among equals it prefers
// a legacy UUID, then one with a similar key, and then one that is not null.
void Probe::keep_most_informative(Obstacle obstacle) {
  const auto rank = [](const Obstacle& each) {
    return std::tuple(each.step, each.is_legacy_uuid, !each.similar_key.empty(),
                      each.type > Type::kNull);
  };
  if (obstacle_.type == Type::kNone || rank(obstacle) > rank(obstacle_)) {
    obstacle_ = std::move(obstacle);
  }
}

void Probe::merge(const Probe& other) {
  has_applied_ = has_applied_ || other.has_applied_;
  if (other.obstacle_.type != Type::kNone) {
    keep_most_informative(other.obstacle_);
  }
}

}  // namespace docpeek::internal::diagnosis
