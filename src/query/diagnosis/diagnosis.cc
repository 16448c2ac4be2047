#include "docpeek/diagnosis.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "src/query/diagnosis/probe.h"

namespace docpeek {

using internal::diagnosis::Probe;

Diagnosis::Diagnosis() = default;
Diagnosis::Diagnosis(Diagnosis&& other) noexcept = default;
Diagnosis& Diagnosis::operator=(Diagnosis&& other) noexcept = default;
Diagnosis::~Diagnosis() = default;

void Diagnosis::watch(const Path& path) {
  internal::diagnosis::add_probe(
      {.steps = {path.steps().begin(), path.steps().end()}}, probes_);
  has_pending_probes_ = true;
}

void Diagnosis::observe(const AnyView& record, uint64_t number) {
  has_pending_probes_ = false;
  for (Probe& probe : probes_) {
    if (!probe.has_applied()) probe.observe(record, number);
    has_pending_probes_ = has_pending_probes_ || !probe.has_applied();
  }
}

void Diagnosis::merge(const Diagnosis& other) {
  for (size_t i = 0; i < std::min(probes_.size(), other.probes_.size()); ++i) {
    probes_[i].merge(other.probes_[i]);
  }
}

std::vector<absl::Status> Diagnosis::notes() const {
  std::vector<absl::Status> all = static_notes_;
  for (const Probe& probe : probes_) {
    absl::Status note = probe.note();
    if (!note.ok() && std::ranges::find(all, note) == all.end()) {
      all.push_back(std::move(note));
    }
  }
  return all;
}

}  // namespace docpeek
