// Times jobs side by side, and prints each as a ratio to a peer.

#ifndef DOCPEEK_BENCH_RATIOS_H_
#define DOCPEEK_BENCH_RATIOS_H_

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace docpeek::bench {

struct Job {
  std::string reader;  // A row of the table. The first is the peer.
  std::string set;     // A column.
  size_t records = 0;
  std::function<size_t()>
      pass;  // Reads every record, and sums the answers' sizes.
};

// Uses the fastest repetition of each job. Google Benchmark must have been
// initialized.
void print_ratios(const std::vector<Job>& jobs);

}  // namespace docpeek::bench

#endif  // DOCPEEK_BENCH_RATIOS_H_
