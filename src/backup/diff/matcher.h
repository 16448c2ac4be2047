// Matcher: sets aside the documents that are the same on both sides.
//
// Two dumps of one server have nearly all their documents in the same order. So
// the sides are read in step, and most pairs take one comparison of bytes. A
// document with no partner at the other side's head waits a while for one,
// which also brings the sides back in step. Whatever is left is sorted by its
// key, so the order of the input affects only the speed.

#ifndef DOCPEEK_SRC_BACKUP_DIFF_MATCHER_H_
#define DOCPEEK_SRC_BACKUP_DIFF_MATCHER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <string>
#include <string_view>
#include <variant>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/dataset_diff.h"
#include "src/backup/diff/key_log.h"
#include "src/backup/diff/side_reader.h"
#include "src/spill/row_sorter.h"

namespace docpeek::internal::backup {

// The documents of one collection and key that are left.
struct KeyGroup {
  std::string collection;
  bool is_time_series = false;
  std::array<uint64_t, 2> counts = {};
  std::array<std::string, 2> first =
      {};  // A KeyedDocument of each side, if any.
  // How many pairs with the key were set aside. It may be 0 if there is nothing
  // else.
  uint64_t equal_pairs = 0;
  std::string key = {};  // As KeyedDocument::key_bytes().
};

class Matcher {
 public:
  // `sides` must outlive the matcher.
  Matcher(const Sides& sides, const DatasetDiffOptions& options);

  // The side that the other is waiting for.
  size_t side_behind() const {
    return backlog_[kAfter] < backlog_[kBefore] ? kAfter : kBefore;
  }
  absl::Status add(size_t side, Parcel parcel);
  absl::Status end_side(size_t side);

  // After both sides have ended: gives the groups by collection and key.
  absl::Status drain(absl::FunctionRef<absl::Status(const KeyGroup&)> take);
  // How many pairs of each collection were set aside.
  std::map<std::string, uint64_t> equal_pairs() const;

 private:
  // The documents of one collection and side that the other has not caught up
  // with.
  struct Queue {
    bool empty() const { return next == front.size() && parcels.empty(); }

    std::string front;
    size_t next = 0;  // In `front`.
    std::list<std::variant<std::string, uint64_t>>
        parcels;  // Or their places in `parked_`.
    bool has_ended = false;
  };
  struct Lane {
    std::string collection;
    bool is_time_series = false;
    std::array<Queue, 2> queues = {};
    uint64_t equal_pairs = 0;
  };

  Lane& lane_of(const std::string& collection);
  absl::Status load_front(Queue& queue);
  void pass(Lane& lane, size_t side, const KeyedDocument& document);
  absl::Status advance(Lane& lane);
  absl::Status match_fronts(Lane& lane);
  absl::Status match_heads(Lane& lane,
                           const std::array<KeyedDocument, 2>& heads);
  absl::Status match_rest(Lane& lane, size_t side);
  absl::Status make_key(const Lane& lane, size_t side,
                        const KeyedDocument& document);
  absl::Status place(Lane& lane, size_t side, const KeyedDocument& document);
  absl::Status compare(Lane& lane, std::string_view key,
                       const KeyedDocument& before, const KeyedDocument& after);
  void set_aside(Lane& lane, const KeyedDocument& document);
  absl::Status keep(std::string_view key, size_t side,
                    const KeyedDocument& document);
  absl::Status stop_waiting();

  const Sides& sides_;
  DiffOptions values_;
  size_t share_;  // Of the memory, for each of the smaller parts.
  std::map<std::string, Lane, std::less<>> lanes_;
  std::array<bool, 2> has_ended_ = {};
  std::array<uint64_t, 2> backlog_ = {};  // The bytes in each side's queues.
  Spool parked_;
  std::array<OrderKey, 2> keys_;  // Of the documents at hand.
  // The documents that wait for a partner, by their order keys.
  std::array<absl::flat_hash_map<std::string, std::string>, 2> waiting_;
  size_t waiting_bytes_ = 0;
  // How many more documents are sorted at once, because waiting has not paid.
  size_t impatience_ = 0;
  KeyLog key_log_;
  RowSorter rest_;  // A row's payload is a side, or kEqualPair, and then a
                    // KeyedDocument.
  std::string scratch_;
};

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_DIFF_MATCHER_H_
