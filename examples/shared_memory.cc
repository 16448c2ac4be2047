// A BEVE document in shared memory. Four processes count in it at once, and
// each changes an element of an array. Their parent reads the outcome in place.

#include "docpeek/shared_memory.h"

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <numeric>
#include <span>

#include "docpeek/docpeek.h"
#include "docpeek/mutable_view.h"
#include "docpeek/writer.h"

namespace {

constexpr size_t kWorkers = 4;

bool work(const docpeek::MutableView<docpeek::Beve>& doc, size_t worker) {
  const auto hits = doc["hits"].atomic<int64_t>();
  if (!hits) return false;
  for (int i = 0; i < 1000; ++i) hits->fetch_add(1);
  // No other process uses this element, so an ordinary write will do.
  return doc["samples"][worker].set(worker).ok();
}

}  // namespace

int main() {
  const auto memory = docpeek::SharedMemory::anonymous(4096);
  if (!memory.ok()) return 1;
  docpeek::Writer<docpeek::Beve> out(memory->bytes(), {.align_arrays = true});
  out.begin_object()
      .aligned_member("hits", int64_t{0})
      .member("samples", std::array<double, kWorkers>{})
      .end_object();
  if (!out.finish().ok()) return 1;

  // The record does not fill the memory, so it is opened at an offset.
  const auto doc =
      docpeek::MutableView<docpeek::Beve>::open_at(memory->bytes(), 0);
  for (size_t worker = 0; worker < kWorkers; ++worker) {
    if (fork() == 0) _exit(work(doc, worker) ? 0 : 1);
  }
  for (size_t worker = 0; worker < kWorkers; ++worker) {
    if (int status = 0; wait(&status) < 0 || status != 0) return 1;
  }

  const auto samples = doc["samples"].get<std::span<const double>>();
  if (!samples) return 1;
  std::cout << doc["hits"].get<int64_t>() << " hits, sum "
            << std::accumulate(samples->begin(), samples->end(), 0.0) << '\n';
}
