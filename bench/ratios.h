// Times jobs side by side, and prints each as a ratio to a peer.

#ifndef DOCPEEK_BENCH_RATIOS_H_
#define DOCPEEK_BENCH_RATIOS_H_

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

namespace docpeek::bench {

struct Job {
  std::string table;
  // The first row of a table is what the others are measured against.
  std::string row;
  std::string column;
  size_t items = 1;  // How many items, usually records, a pass handles.
  // Runs one pass. It returns a number that depends on all its work, so that
  // the compiler cannot drop any.
  std::function<size_t()> pass;
};

using Jobs = std::vector<Job>;

// Prints the tables in Markdown, from the fastest repetition of each job.
// Google Benchmark must have been initialized, and its filter applies to
// "table/row/column".
void print_ratios(const Jobs& jobs);

// Ends the program unless a reader has given its peer's answers.
void require(bool holds, const std::string& what);

}  // namespace docpeek::bench

#endif  // DOCPEEK_BENCH_RATIOS_H_
