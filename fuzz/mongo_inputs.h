// The inputs of the targets for MongoDB's language: a query, a line break, and
// records.

#ifndef DOCPEEK_FUZZ_MONGO_INPUTS_H_
#define DOCPEEK_FUZZ_MONGO_INPUTS_H_

#include <string>
#include <string_view>
#include <vector>

#include "fuzz/target.h"

namespace docpeek::fuzz {

struct MongoInput {
  // Splits `input`. A line that is a number seeds a random query, made from the
  // rule `sort` of a grammar: 'F' for a filter, 'P' for a pipeline, or 'I' for
  // a filter of either language that an index can serve.
  MongoInput(std::string_view input, char sort);

  std::string query;
  // For a random query: the same, put so that no $reduce grows its value in
  // place and no join has an equality. Otherwise empty.
  std::string plain_query;
  // What follows the line, whatever it is.
  std::string_view rest;
  // Valid BSON that has an equal in each format: `rest` if it is that, and then
  // random documents, which it seeds.
  std::vector<std::string> documents;
};

Seeds mongo_seeds(char sort);

// Returns the simplest pipeline for each form that the grammar has of each
// operator, accumulator and stage in the library's tables.
std::vector<std::string> pipelines_of_each_operator();

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_MONGO_INPUTS_H_
