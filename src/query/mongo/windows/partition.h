// Partition: the documents that the functions of $setWindowFields range over.

#ifndef DOCPEEK_SRC_QUERY_MONGO_WINDOWS_PARTITION_H_
#define DOCPEEK_SRC_QUERY_MONGO_WINDOWS_PARTITION_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/spill/spool.h"

namespace docpeek::internal::mongo {

// What one function knows of a document.
struct WindowItem {
  int64_t index = 0;          // In the partition.
  std::string_view sort_key;  // Equal ones are ties.
  Node position;              // The value of the first field of sortBy.
  Node input;                 // The value of the function's argument.
};

// Holds one partition in bounded memory, with the inputs of all the functions.
class Partition {
 public:
  Partition(const std::string& directory, size_t memory)
      : rows_(directory, memory) {}

  // `values` are the position, and then each function's input.
  void add(std::string_view sort_key, std::span<const Node> values,
           std::string_view saved, StageContext& run);
  void clear() { rows_.clear(); }
  bool empty() const { return rows_.end() == 0; }

  // Steps through the items of one function. An item lasts until advance().
  class Cursor {
   public:
    Cursor(const Partition& partition, size_t function, StageContext& run);

    bool has_item() const { return has_item_; }
    // Its index is the partition's size after the last.
    const WindowItem& item() const { return item_; }
    // The item of the same document for another function.
    WindowItem item_for(size_t function) const;
    Node document() const { return restore(reader_.row().payload); }
    void advance();

   private:
    Spool::Reader reader_;
    size_t function_;
    StageContext& run_;
    bool has_item_ = false;
    WindowItem item_;
  };

 private:
  Spool rows_;
  std::string values_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_WINDOWS_PARTITION_H_
