// Usage: bench DATA_FOLDER [[CHECKOUT] SCRATCH_FOLDER] [Benchmark's flags]
//
// With a scratch folder it times only indexes, and with a checkout too, only
// whole processes.

#include <array>
#include <iostream>
#include <optional>

#include "bench/suites.h"
#include "benchmark/benchmark.h"
#include "tests/support/sqlite_peer.h"

// NOLINTNEXTLINE(bugprone-exception-escape): a damaged data set ends the run.
int main(int argc, char** argv) {
  namespace bench = docpeek::bench;
  benchmark::Initialize(&argc, argv);
  bench::require(argc >= 2 && argc <= 4, "the arguments; see bench/main.cc");
  const std::array sets = {bench::load_set(argv[1], "statuses"),
                           bench::load_set(argv[1], "quakes"),
                           bench::load_set(argv[1], "zips")};
  std::optional<bench::DataSet> distinct;
  bench::Jobs jobs;
  if (argc == 3) {
    bench::add_indexes(sets[2], argv[2], jobs);
  } else if (argc == 4) {
    bench::add_processes(sets, argv[2], argv[3], jobs);
  } else {
    if (!docpeek::test::SqlitePeer::available()) {
      std::cerr << "bench: no SQLite 3.53; JSONB has no peer\n";
    }
    bench::add_lookups(sets, jobs);
    bench::add_distinct_records(
        distinct.emplace(bench::invent_set("quakes", sets[1].path, 170'000)),
        jobs);
    bench::add_whole_records(sets, jobs);
    bench::add_queries(sets, jobs);
    bench::add_mongo_filters(sets, jobs);
    bench::add_structs(sets, jobs);
    bench::add_changes(sets, jobs);
    bench::add_copies(sets, jobs);
    bench::add_other_shapes(sets[1], bench::load_set(argv[1], "citm"), jobs);
  }
  std::cout
      << "Times as fast as each table's first row, with nanoseconds a record.\n"
      << std::flush;
  bench::print_ratios(jobs);
}
