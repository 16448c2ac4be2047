// The key by which a document sorts, with MongoDB's rules for arrays.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_SORT_KEY_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_SORT_KEY_H_

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"

namespace docpeek::internal::mongo {

struct SortField {
  FieldPath path;
  bool descends = false;
};

// Compiles an order such as {pop: -1}, and notes that its paths are read.
std::vector<SortField> parse_sort_fields(const Term& spec, Compiler& compiler);

// Finds the keys of documents. Where a path meets an array, each element gives
// a key, with the fields that pass through that array all taken from that
// element. The document sorts by the first of those keys.
class SortKeyMaker {
 public:
  explicit SortKeyMaker(std::span<const SortField> fields) : fields_(fields) {}

  // Returns the key of the document that `run` has entered. It lasts until the
  // next call.
  std::string_view key_of_document(Evaluation& run);
  // The same for $top and its kin, which follow a path as an expression does:
  // through an array it gives an array, and a number in it is no index.
  std::string_view key_by_expressions(Evaluation& run);

 private:
  // How far a field's path has been followed.
  struct Progress {
    Node value;
    Steps rest;
    // Whether `value` is what the field sorts by, even if it is an array.
    bool is_final;
  };

  std::string_view key_through_arrays(Evaluation& run);
  void expand(size_t first, Evaluation& run);
  void expand_element(size_t first, const Node& array, const Node& element,
                      Evaluation& run);
  static void take_step(Progress& field, const Node& array, const Node& element,
                        Evaluation& run);
  void keep_least_key(std::span<const Progress> values, Evaluation& run);

  std::span<const SortField> fields_;
  // A Progress for each field, and again for each array that has been entered.
  std::vector<Progress> stack_;
  OrderKey best_;
  OrderKey candidate_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_SORT_KEY_H_
