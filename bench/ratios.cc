#include "bench/ratios.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "benchmark/benchmark.h"

namespace docpeek::bench {
namespace {

std::string name_of(const Job& job) {
  return job.table + "/" + job.row + "/" + job.column;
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
      const double time = run.GetAdjustedRealTime();
      double& best = nanoseconds.try_emplace(run.run_name.function_name, time)
                         .first->second;
      best = std::min(best, time);
    }
  }

  // The time of each job's fastest pass, by the job's name.
  std::map<std::string, double> nanoseconds;
};

std::vector<std::string> distinct(const Jobs& jobs, std::string Job::* field) {
  std::vector<std::string> values;
  for (const Job& job : jobs) {
    if (std::ranges::count(values, job.*field) == 0) {
      values.push_back(job.*field);
    }
  }
  return values;
}

void print_table(const Jobs& jobs, const FastestRuns& runs) {
  // The nanoseconds for one item, by row and column.
  std::map<std::pair<std::string, std::string>, double> times;
  for (const Job& job : jobs) {
    times[{job.row, job.column}] =
        runs.nanoseconds.at(name_of(job)) / static_cast<double>(job.items);
  }
  const std::vector<std::string> rows = distinct(jobs, &Job::row);
  const std::vector<std::string> columns = distinct(jobs, &Job::column);
  std::printf("\n| %s |", jobs[0].table.c_str());
  std::string rule = "|---|---|";
  for (const std::string& column : columns) {
    std::printf(" %s |", column.c_str());
    rule += "---|";
  }
  std::printf(" mean |\n%s\n", rule.c_str());
  for (const std::string& row : rows) {
    std::printf("| %s |", row.c_str());
    double product = 1;
    for (const std::string& column : columns) {
      const double time = times[{row, column}];
      const double ratio =
          time == 0 ? std::nan("") : times[{rows[0], column}] / time;
      product *= ratio;
      if (std::isnan(ratio)) {
        std::printf(" |");
      } else {
        std::printf(" %.3g× (%.*f) |", ratio, time < 10 ? 2 : 0, time);
      }
    }
    if (!std::isnan(product)) {
      std::printf(" **%.3g×**",
                  std::pow(product, 1 / static_cast<double>(columns.size())));
    }
    std::printf(" |\n");
  }
}

}  // namespace

void print_ratios(const Jobs& jobs) {
  for (const Job& job : jobs) {
    benchmark::RegisterBenchmark(name_of(job).c_str(),
                                 [&job](benchmark::State& state) {
                                   while (state.KeepRunning()) {
                                     benchmark::DoNotOptimize(job.pass());
                                   }
                                 })
        ->UseRealTime();
  }
  FastestRuns runs;
  benchmark::RunSpecifiedBenchmarks(&runs);
  for (const std::string& table : distinct(jobs, &Job::table)) {
    Jobs timed;
    std::ranges::copy_if(jobs, std::back_inserter(timed), [&](const Job& job) {
      return job.table == table && runs.nanoseconds.contains(name_of(job));
    });
    if (!timed.empty()) print_table(timed, runs);
  }
}

void require(bool holds, const std::string& what) {
  if (holds) return;
  std::cerr << "bench: wrong answer or missing input: " << what << '\n';
  std::exit(EXIT_FAILURE);
}

}  // namespace docpeek::bench
