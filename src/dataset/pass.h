// One pass over a Dataset: the way from its files to a Collector.

#ifndef DOCPEEK_SRC_DATASET_PASS_H_
#define DOCPEEK_SRC_DATASET_PASS_H_

#include <functional>

#include "docpeek/consumer.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// Implements Dataset::run(). `should_stop` is as in InputOptions, and is also
// asked before each result that a pipeline gives after the last file.
PassResult run_pass(const Plan& plan, Collector& collector,
                    std::function<bool()> should_stop);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_PASS_H_
