// SortingStage: the base of the stages that take their input in some order.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_SORTING_STAGE_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_SORTING_STAGE_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/stages/leaders.h"
#include "src/query/mongo/stages/stage.h"
#include "src/spill/row_sorter.h"

namespace docpeek::internal::mongo {

// Sorts the documents by key in bounded memory. Those with equal keys stay in
// the order of the input.
class SortingStage : public ReadingStage {
 public:
  // Only the first `limit` are wanted, and of each only the `needed` fields.
  SortingStage(const Setup& setup, const KeyIndex* needed, uint64_t limit)
      : ReadingStage(setup),
        needed_(needed),
        leaders_(limit),
        rows_(limit, setup.memory, setup.temporary_directory()) {}

  bool push(const Node& document, StageContext& run) final;
  void combine(Stage& partial, StageContext& run) final;
  // Passes the documents on, in order.
  void finish(StageContext& run) override;

 protected:
  // Gives each key with its document as save() writes it, until `take` returns
  // false.
  void drain(TakeRow take, StageContext& run);

 private:
  // Returns the key of the document that has been entered. It must last until
  // the next call.
  virtual std::string_view key_of_document(StageContext& run) = 0;

  const KeyIndex* needed_;
  Leaders leaders_;  // A partial stage keeps them from batch to batch.
  RowSorter rows_;
  std::string saved_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_SORTING_STAGE_H_
