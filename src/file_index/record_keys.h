// RecordKeys: the keys under which an index lists a record.

#ifndef DOCPEEK_SRC_FILE_INDEX_RECORD_KEYS_H_
#define DOCPEEK_SRC_FILE_INDEX_RECORD_KEYS_H_

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "docpeek/error.h"
#include "docpeek/finder.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/path.h"
#include "docpeek/view.h"
#include "src/core/value/order_key.h"

namespace docpeek::internal::file_index {

inline constexpr size_t kMaxKeySize = size_t{32} << 20;
inline constexpr Cause kKeyTooLarge{
    ErrorCode::kTooLarge,
    "the value is too large to index: its key would exceed 32 MiB"};

// Appends the key of a value in Section::kValues. It fails on damage, and past
// kMaxKeySize.
Error append_value_key(const Node& value, OrderKey& key);

// One thread at a time may use it.
class RecordKeys {
 public:
  explicit RecordKeys(const Path& path) : finder_(path) {}

  // Finds the keys of `record`. It fails if the value at the path cannot be
  // read, or is too large.
  Error take(const AnyView& record);

  // Whether the record has a value at the path.
  bool has_value() const { return has_value_; }
  // The keys, each with its Section. They last until the next take().
  size_t size() const { return ends_.size(); }
  std::string_view operator[](size_t i) const;

 private:
  using Steps = std::span<const Path::Step>;

  // These follow the path as MongoDB's filters do (src/query/mongo/filter), and
  // fuzz/indexed_query.cc holds them to that. They return false if the record
  // has too many values to list.
  bool reach(AnyView value, Steps rest, size_t depth);
  bool reach_in_array(const AnyView& array, Steps rest, size_t depth);
  bool add_reached(const AnyView& value);

  void keep_first(size_t count);

  Finder finder_;
  OrderKey keys_;  // All the keys, back to back.
  std::vector<size_t> ends_;
  bool has_value_ = false;
  size_t steps_left_ = 0;
};

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_RECORD_KEYS_H_
