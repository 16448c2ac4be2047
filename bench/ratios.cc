#include "bench/ratios.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "benchmark/benchmark.h"

namespace docpeek::bench {
namespace {

std::string name_of(const std::string& reader, const std::string& set) {
  return reader + "/" + set;
}

class FastestRuns : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&std::cerr, context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const double time = run.GetAdjustedCPUTime();
      double& best = nanoseconds_.try_emplace(run.run_name.function_name, time)
                         .first->second;
      best = std::min(best, time);
    }
  }

  // NaN for a job that was filtered out.
  double nanoseconds(const std::string& name) const {
    const auto found = nanoseconds_.find(name);
    return found == nanoseconds_.end() ? std::nan("") : found->second;
  }

 private:
  std::map<std::string, double> nanoseconds_;
};

std::vector<std::string> distinct(const std::vector<Job>& jobs,
                                  std::string Job::* field) {
  std::vector<std::string> values;
  for (const Job& job : jobs) {
    if (std::ranges::count(values, job.*field) == 0) {
      values.push_back(job.*field);
    }
  }
  return values;
}

}  // namespace

void print_ratios(const std::vector<Job>& jobs) {
  std::map<std::string, double> records;
  for (const Job& job : jobs) {
    records[job.set] = static_cast<double>(job.records);
    benchmark::RegisterBenchmark(name_of(job.reader, job.set).c_str(),
                                 [&job](benchmark::State& state) {
                                   while (state.KeepRunning()) {
                                     benchmark::DoNotOptimize(job.pass());
                                   }
                                 });
  }
  FastestRuns runs;
  benchmark::RunSpecifiedBenchmarks(&runs);

  const std::vector<std::string> readers = distinct(jobs, &Job::reader);
  const std::vector<std::string> sets = distinct(jobs, &Job::set);
  std::printf("Times as fast as %s (nanoseconds a record)\n%-16s",
              readers.front().c_str(), "");
  for (const std::string& set : sets) std::printf("%18s", set.c_str());
  std::printf("%16s\n", "geometric mean");
  for (const std::string& reader : readers) {
    std::printf("%-16s", reader.c_str());
    double product = 1;
    for (const std::string& set : sets) {
      const double time = runs.nanoseconds(name_of(reader, set));
      const double ratio =
          runs.nanoseconds(name_of(readers.front(), set)) / time;
      product *= ratio;
      std::printf("%9.2fx (%5.1f)", ratio, time / records[set]);
    }
    std::printf("%15.2fx\n",
                std::pow(product, 1 / static_cast<double>(sets.size())));
  }
}

}  // namespace docpeek::bench
