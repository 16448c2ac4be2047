#include "src/backup/diff/matcher.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <variant>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/compose_status.h"

namespace docpeek::internal::backup {
namespace {

constexpr char kEqualPair = 2;
constexpr size_t kBytesPerWaiting = 160;

}  // namespace

Matcher::Matcher(const Sides& sides, const DatasetDiffOptions& options)
    : sides_(sides),
      values_(options.values),
      share_(options.memory / 8),
      parked_("", 0),
      key_log_(2 * share_),
      rest_(UINT64_MAX, options.memory / 2, "") {
  if (sides.only_name) lane_of(*sides.only_name);
  for (const Side& side : sides.each) {
    for (const auto& [name, collection] : side.collections) {
      if (!sides.only_name && collection.kind != io::Catalog::Kind::kView) {
        lane_of(name);
      }
    }
  }
}

Matcher::Lane& Matcher::lane_of(const std::string& collection) {
  const auto [found, is_new] = lanes_.try_emplace(collection);
  Lane& lane = found->second;
  if (!is_new) return lane;
  lane.collection = collection;
  lane.is_time_series = sides_.time_series.contains(collection);
  for (const size_t side : {kBefore, kAfter}) {
    lane.queues[side].has_ended =
        has_ended_[side] ||
        (!sides_.only_name &&
         !sides_.each[side].collections.contains(collection));
  }
  return lane;
}

absl::Status Matcher::add(size_t side, Parcel parcel) {
  Lane& lane = lane_of(parcel.collection);
  Queue& queue = lane.queues[side];
  queue.has_ended = queue.has_ended || parcel.ends_collection;
  const bool must_wait =
      lane.queues[1 - side].empty() && !lane.queues[1 - side].has_ended;
  if (backlog_[kBefore] + backlog_[kAfter] == 0 && parked_.end() > 0) {
    parked_.clear();
  }
  if (!parcel.documents.empty()) {
    backlog_[side] += parcel.documents.size();
    if (must_wait && backlog_[kBefore] + backlog_[kAfter] > share_) {
      queue.parcels.emplace_back(parked_.end());
      parked_.append({"", parcel.documents});
    } else {
      queue.parcels.emplace_back(std::move(parcel.documents));
    }
  }
  return parked_.status().ok() ? advance(lane) : parked_.status();
}

absl::Status Matcher::end_side(size_t side) {
  has_ended_[side] = true;
  for (auto& [name, lane] : lanes_) {
    lane.queues[side].has_ended = true;
    if (absl::Status status = advance(lane); !status.ok()) return status;
  }
  return absl::OkStatus();
}

absl::Status Matcher::load_front(Queue& queue) {
  if (queue.next < queue.front.size()) return absl::OkStatus();
  queue.next = 0;
  if (auto* const held = std::get_if<std::string>(&queue.parcels.front())) {
    queue.front = std::move(*held);
  } else {
    Spool::Reader reader(parked_);
    reader.seek(std::get<uint64_t>(queue.parcels.front()));
    if (!reader.next()) return reader.status();
    queue.front = reader.row().payload;
  }
  queue.parcels.pop_front();
  return absl::OkStatus();
}

void Matcher::pass(Lane& lane, size_t side, const KeyedDocument& document) {
  lane.queues[side].next += document.bytes().size();
  backlog_[side] -= document.bytes().size();
}

absl::Status Matcher::advance(Lane& lane) {
  absl::Status status;
  while (status.ok() && !lane.queues[kBefore].empty() &&
         !lane.queues[kAfter].empty()) {
    status = match_fronts(lane);
  }
  for (const size_t side : {kBefore, kAfter}) {
    while (status.ok() && !lane.queues[side].empty() &&
           lane.queues[1 - side].has_ended) {
      status = match_rest(lane, side);
    }
    if (Queue& queue = lane.queues[side]; queue.empty()) {
      std::string().swap(queue.front);
      queue.next = 0;
    }
  }
  return with_prefix(lane.collection, status);
}

absl::Status Matcher::match_fronts(Lane& lane) {
  auto& [before, after] = lane.queues;
  absl::Status status = load_front(before);
  status.Update(load_front(after));
  while (status.ok() && before.next < before.front.size() &&
         after.next < after.front.size()) {
    const KeyedDocument old =
        KeyedDocument::of(std::string_view(before.front).substr(before.next));
    const std::string_view ahead =
        std::string_view(after.front).substr(after.next);
    if (old.begins(ahead)) [[likely]] {
      set_aside(lane, old);
      pass(lane, kBefore, old);
      pass(lane, kAfter, old);
    } else {
      status = match_heads(lane, {old, KeyedDocument::of(ahead)});
    }
  }
  return status;
}

absl::Status Matcher::match_heads(Lane& lane,
                                  const std::array<KeyedDocument, 2>& heads) {
  absl::Status status = make_key(lane, kBefore, heads[kBefore]);
  status.Update(make_key(lane, kAfter, heads[kAfter]));
  if (!status.ok()) return status;
  const std::array<bool, 2> is_awaited = {
      waiting_[kAfter].contains(as_absl(keys_[kBefore].bytes())),
      waiting_[kBefore].contains(as_absl(keys_[kAfter].bytes()))};
  const bool is_pair = keys_[kBefore].bytes() == keys_[kAfter].bytes();
  if (is_pair) {
    status =
        compare(lane, keys_[kBefore].bytes(), heads[kBefore], heads[kAfter]);
  }
  for (const size_t side : {kBefore, kAfter}) {
    // A side whose head the other has passed already is behind, and goes on
    // alone.
    if (!is_pair && is_awaited[1 - side] && !is_awaited[side]) continue;
    if (!is_pair) status.Update(place(lane, side, heads[side]));
    pass(lane, side, heads[side]);
  }
  return status;
}

absl::Status Matcher::match_rest(Lane& lane, size_t side) {
  Queue& queue = lane.queues[side];
  absl::Status status = load_front(queue);
  while (status.ok() && queue.next < queue.front.size()) {
    const KeyedDocument document =
        KeyedDocument::of(std::string_view(queue.front).substr(queue.next));
    status = make_key(lane, side, document);
    if (status.ok()) status = place(lane, side, document);
    pass(lane, side, document);
  }
  return status;
}

absl::Status Matcher::make_key(const Lane& lane, size_t side,
                               const KeyedDocument& document) {
  return document
      .make_order_key(lane.collection, lane.is_time_series, keys_[side])
      .status();
}

// Finds the partner of a document whose key is in `keys_`, or lets it wait.
absl::Status Matcher::place(Lane& lane, size_t side,
                            const KeyedDocument& document) {
  const std::string_view key = keys_[side].bytes();
  if (impatience_ > 0) {
    --impatience_;
    return keep(key, side, document);
  }
  if (const auto found = waiting_[1 - side].find(as_absl(key));
      found != waiting_[1 - side].end()) {
    const auto held = waiting_[1 - side].extract(found);
    waiting_bytes_ -= kBytesPerWaiting + key.size() + held.mapped().size();
    const KeyedDocument partner = KeyedDocument::of(held.mapped());
    return side == kBefore ? compare(lane, key, document, partner)
                           : compare(lane, key, partner, document);
  }
  if (!waiting_[side].try_emplace(std::string(key), document.bytes()).second) {
    return keep(key, side, document);
  }
  waiting_bytes_ += kBytesPerWaiting + key.size() + document.bytes().size();
  if (waiting_bytes_ <= share_) return absl::OkStatus();
  constexpr size_t kSortedForEachWaiting = 32;
  impatience_ = kSortedForEachWaiting *
                (waiting_[kBefore].size() + waiting_[kAfter].size());
  return stop_waiting();
}

absl::Status Matcher::compare(Lane& lane, std::string_view key,
                              const KeyedDocument& before,
                              const KeyedDocument& after) {
  bool is_same =
      before.document_bytes() == after.document_bytes() ||
      (!values_.number_types && before.document() == after.document());
  if (!is_same) {
    // Damage is reported when the two are compared again, in the order of keys.
    const auto found =
        differences(before.document(), after.document(), values_);
    is_same = found.ok() && found->empty();
  }
  if (is_same) {
    set_aside(lane, before);
    return absl::OkStatus();
  }
  const absl::Status status = keep(key, kBefore, before);
  return status.ok() ? keep(key, kAfter, after) : status;
}

void Matcher::set_aside(Lane& lane, const KeyedDocument& document) {
  ++lane.equal_pairs;
  if (!lane.is_time_series) key_log_.add_pair(lane.collection, document);
}

absl::Status Matcher::keep(std::string_view key, size_t side,
                           const KeyedDocument& document) {
  key_log_.add_other(hash_of(key));
  scratch_.assign(1, static_cast<char>(side)).append(document.bytes());
  return rest_.add({key, scratch_});
}

absl::Status Matcher::stop_waiting() {
  absl::Status status;
  for (const size_t side : {kBefore, kAfter}) {
    for (const auto& [key, document] : waiting_[side]) {
      status.Update(keep(key, side, KeyedDocument::of(document)));
    }
    waiting_[side].clear();
  }
  waiting_bytes_ = 0;
  return status;
}

absl::Status Matcher::drain(
    absl::FunctionRef<absl::Status(const KeyGroup&)> take) {
  absl::Status status = stop_waiting();
  if (!status.ok()) return status;
  status = key_log_.for_each_suspect(
      [this](std::string_view collection, const KeyedDocument& pair) {
        const Error error =
            pair.make_order_key(collection, /*is_its_own_key=*/false, keys_[0]);
        scratch_.assign(1, kEqualPair).append(pair.key_bytes());
        return error.ok() ? rest_.add({keys_[0].bytes(), scratch_})
                          : error.status();
      });
  if (!status.ok()) return status;

  // The rows come in the order of the lanes, and begin with their names.
  auto lane = lanes_.begin();
  std::string key;
  KeyGroup group;
  const absl::Status sorted = rest_.drain([&](const Row& row) {
    if (row.key != key) {
      if (!key.empty()) status = take(group);
      key = row.key;
      for (;; ++lane) {
        keys_[0].clear();
        keys_[0].put_text(lane->first);
        if (key.starts_with(keys_[0].bytes())) break;
      }
      group = {lane->first, lane->second.is_time_series};
    }
    std::string_view bytes = row.payload.substr(1);
    if (row.payload[0] == kEqualPair) {
      ++group.equal_pairs;
    } else if (const auto side = static_cast<unsigned char>(row.payload[0]);
               group.counts[side]++ == 0) {
      group.first[side] = bytes;
    }
    group.key = KeyedDocument::take_key(bytes).key_bytes();
    return status.ok();
  });
  status.Update(sorted);
  return status.ok() && !key.empty() ? take(group) : status;
}

std::map<std::string, uint64_t> Matcher::equal_pairs() const {
  std::map<std::string, uint64_t> counts;
  for (const auto& [name, lane] : lanes_) counts[name] = lane.equal_pairs;
  return counts;
}

}  // namespace docpeek::internal::backup
