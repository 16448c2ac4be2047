// The benchmarks. Each checks its readers' answers, and adds their jobs.

#ifndef DOCPEEK_BENCH_SUITES_H_
#define DOCPEEK_BENCH_SUITES_H_

#include <span>
#include <string>

#include "bench/data.h"
#include "bench/ratios.h"

namespace docpeek::bench {

// In add_lookups(), add_whole_records(), add_queries(), add_mongo_filters(),
// add_structs() and add_changes(), `sets` is statuses, quakes and zips, in that
// order.
void add_lookups(std::span<const DataSet> sets, Jobs& jobs);
void add_whole_records(std::span<const DataSet> sets, Jobs& jobs);
void add_queries(std::span<const DataSet> sets, Jobs& jobs);
void add_mongo_filters(std::span<const DataSet> sets, Jobs& jobs);
void add_structs(std::span<const DataSet> sets, Jobs& jobs);
void add_changes(std::span<const DataSet> sets, Jobs& jobs);

// Adds lookups in a set that is too large for a branch predictor to learn.
void add_distinct_records(const DataSet& like_quakes, Jobs& jobs);

// Adds a row to `table` for each peer in bench/peers that has been built.
void add_loaded_peers(const std::string& table, const DataSet& set, Jobs& jobs);

// Adds BSON lookups in copies of one record, which is a Finder's best case.
void add_copies(std::span<const DataSet> sets, Jobs& jobs);

// Adds lookups in shapes of record that the three main sets lack, and reads of
// typed arrays.
void add_other_shapes(const DataSet& quakes, const DataSet& citm, Jobs& jobs);

// Adds lookups by key in files of a million records, which are written to
// `scratch`.
void add_indexes(const DataSet& zips, const std::string& scratch, Jobs& jobs);

// The command on files of a gigabyte, which are written to `scratch`, and the
// compiler.
void add_processes(std::span<const DataSet> sets, const std::string& checkout,
                   const std::string& scratch, Jobs& jobs);

}  // namespace docpeek::bench

#endif  // DOCPEEK_BENCH_SUITES_H_
