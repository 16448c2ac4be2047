// One process writes BEVE into shared memory. Another sums an array of it in
// place.

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstddef>
#include <iostream>
#include <numeric>
#include <span>

#include "docpeek/docpeek.h"
#include "docpeek/writer.h"

int main() {
  constexpr size_t kSize = 4096;
  void* const shared = mmap(nullptr, kSize, PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) return 1;
  const std::span memory(static_cast<char*>(shared), kSize);

  if (fork() == 0) {
    docpeek::Writer<docpeek::Beve> out(memory, {.align_arrays = true});
    out.begin_object()
        .member("samples", std::array{0.5, 1.5, 4.0})
        .end_object();
    _exit(out.finish().ok() ? 0 : 1);
  }
  if (int status = 0; wait(&status) < 0 || status != 0) return 1;

  // The record does not fill the memory, so it is opened at an offset.
  const auto record = docpeek::open_at<docpeek::Beve>(memory, 0);
  if (!record) return 1;
  const auto samples = record->view["samples"].get<std::span<const double>>();
  if (!samples) return 1;
  std::cout << std::accumulate(samples->begin(), samples->end(), 0.0) << '\n';
}
