#include "src/query/mongo/windows/partition.h"

#include <cstddef>
#include <span>
#include <string_view>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

// A row's key has the sort key, and then each value after a byte that says
// whether it is there.
void Partition::add(std::string_view sort_key, std::span<const Node> values,
                    std::string_view saved, StageContext& run) {
  values_.clear();
  if (!run.has_room_for(sort_key.size())) return;
  save(Node::of(Kind::kBinary, sort_key), values_);
  for (const Node& value : values) {
    const Node closed = run.with_known_end(value);
    values_ += closed.ok() ? '\1' : '\0';
    if (closed.ok() && run.may_hold(values_.size() + closed.size()) &&
        run.charge_for_value(closed.size())) {
      save(closed, values_);
    }
  }
  if (!run.ok()) return;
  rows_.append({values_, saved});
  run.check(rows_.status());
}

Partition::Cursor::Cursor(const Partition& partition, size_t function,
                          StageContext& run)
    : reader_(partition.rows_), function_(function), run_(run) {
  item_.index = -1;
  advance();
}

void Partition::Cursor::advance() {
  has_item_ = reader_.next();
  ++item_.index;
  if (has_item_) {
    item_ = item_for(function_);
  } else {
    run_.check(reader_.status());
  }
}

WindowItem Partition::Cursor::item_for(size_t function) const {
  std::string_view rest = reader_.row().key;
  const auto next_value = [&] {
    const bool is_there = rest[0] != '\0';
    rest.remove_prefix(1);
    return is_there ? restore_next(rest) : missing();
  };
  const std::string_view sort_key = restore_next(rest).bytes();
  const Node position = next_value();
  for (size_t i = 0; i < function; ++i) next_value();
  return {item_.index, sort_key, position, next_value()};
}

}  // namespace docpeek::internal::mongo
