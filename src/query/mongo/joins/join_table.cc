#include "src/query/mongo/joins/join_table.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/load.h"
#include "src/spill/row_sorter.h"
#include "src/spill/spool.h"

namespace docpeek::internal::mongo {
namespace {

// A link and its slot in the hash table, with those that stay empty.
constexpr size_t kBytesPerJoinKey = 80;
constexpr size_t kShortestStretch = 2048;

uint64_t hash_in(std::string_view file_key) {
  return byteswap(load<uint64_t>(file_key.data()));
}

}  // namespace

absl::Status JoinTable::add(const Keys& keys, std::string_view saved) {
  documents_.append({keys.bytes(), saved});
  ++count_;
  keys_ += keys.count();
  size_in_memory_ =
      static_cast<size_t>(documents_.end() + keys_ * kBytesPerJoinKey);
  for (std::string_view rest = keys.bytes(); !rest.empty();) {
    has_empty_key_ = Keys::next(rest).empty() || has_empty_key_;
  }
  return documents_.status();
}

size_t JoinTable::memory() const {
  return is_in_file_ ? signposts_.size() * sizeof(Signpost) : size_in_memory_;
}

absl::Status JoinTable::finish(size_t spare_memory) {
  is_in_file_ = memory() > memory_;
  if (is_in_file_) return index_in_file(spare_memory);
  index_in_memory();
  return absl::OkStatus();
}

void JoinTable::index_in_memory() {
  const auto padded = [](size_t size) {
    return (size + alignof(Link) - 1) / alignof(Link) * alignof(Link);
  };
  chains_.reserve(static_cast<size_t>(keys_));
  in_order_.reserve(static_cast<size_t>(count_));
  std::vector<Link*> links;
  for (Spool::Reader reader(documents_); reader.next();) {
    const Row& row = reader.row();
    links.clear();
    for (std::string_view rest = row.key; !rest.empty();) {
      const std::string_view key = Keys::next(rest);
      char* const place = bytes_.allocate(sizeof(Link) + padded(key.size()));
      std::ranges::copy(key, place + sizeof(Link));
      Link* const link =
          new (place) Link{{}, in_order_.size(), key.size(), nullptr, nullptr};
      links.push_back(link);
      Link& first = **chains_.insert(link).first;
      if (&first == link) {
        first.last = link;
      } else if (first.last->number != link->number) {
        first.last->next = link;
        first.last = link;
      }
    }
    char* const place = bytes_.allocate(padded(row.payload.size()));
    std::ranges::copy(row.payload, place);
    in_order_.emplace_back(place, row.payload.size());
    for (Link* const link : links) link->saved = in_order_.back();
  }
  documents_.clear();
}

void JoinTable::file_key(std::string_view key, std::string& out) {
  const uint64_t hash = absl::Hash<std::string_view>()(key);
  out.assign(to_bytes(hash).data(), sizeof(hash)).append(key);
}

absl::Status JoinTable::index_in_file(size_t spare_memory) {
  documents_.write_out();
  RowSorter sorter(UINT64_MAX, spare_memory, directory_);
  Spool::Reader reader(documents_);
  std::string key;
  std::string payload;
  absl::Status status;
  for (uint64_t number = 0; status.ok() && reader.next();
       number = reader.position()) {
    const Row& row = reader.row();
    payload.assign(to_bytes(number).data(), sizeof(number));
    for (std::string_view rest = row.key; !rest.empty() && status.ok();) {
      const bool is_first = rest.size() == row.key.size();
      file_key(Keys::next(rest), key);
      if (is_first && rest.empty()) payload += row.payload;
      status = sorter.add({key, payload});
    }
  }
  status.Update(reader.status());
  if (!status.ok()) return status;

  constexpr uint64_t kMostSignposts = uint64_t{1} << 20;
  const uint64_t stretch =
      std::max<uint64_t>(kShortestStretch, documents_.end() / kMostSignposts);
  entries_ = Spool(directory_, Spool::kBlockSize);
  status = sorter.drain([&](const Row& entry) {
    if (signposts_.empty() ||
        entries_.end() - signposts_.back().position >= stretch) {
      signposts_.push_back({hash_in(entry.key), entries_.end()});
    }
    entries_.append(entry);
    return entries_.status().ok();
  });
  status.Update(entries_.status());
  return status;
}

JoinTable::Prober::Prober(const JoinTable& table)
    : table_(table),
      documents_(table.documents_, 4 * kShortestStretch),
      entries_(table.entries_, 4 * kShortestStretch) {}

bool JoinTable::Prober::for_each(std::string_view key, TakeMatch take) {
  if (table_.is_in_file_) return for_each_in_file(key, take);
  const auto slot = table_.chains_.find(key);
  if (slot == table_.chains_.end()) return true;
  for (const Link* link = *slot; link != nullptr; link = link->next) {
    if (!take(link->number, link->saved)) return false;
  }
  return true;
}

bool JoinTable::Prober::for_each_in_file(std::string_view key, TakeMatch take) {
  file_key(key, wanted_);
  const std::vector<Signpost>& posts = table_.signposts_;
  const auto beyond =
      std::ranges::lower_bound(posts, hash_in(wanted_), {}, &Signpost::hash);
  entries_.seek(beyond == posts.begin() ? 0 : std::prev(beyond)->position);
  for (uint64_t last = UINT64_MAX;
       entries_.next() && entries_.row().key <= wanted_;) {
    const Row& entry = entries_.row();
    const auto number = load<uint64_t>(entry.payload.data());
    if (entry.key != wanted_ || std::exchange(last, number) == number) continue;
    std::string_view saved = entry.payload.substr(sizeof(number));
    if (saved.empty()) {
      documents_.seek(number);
      if (!documents_.next()) return false;
      saved = documents_.row().payload;
    }
    if (!take(number, saved)) return false;
  }
  return entries_.status().ok();
}

bool JoinTable::Prober::for_all(TakeMatch take) {
  for (size_t i = 0; i < table_.in_order_.size(); ++i) {
    if (!take(i, table_.in_order_[i])) return false;
  }

  documents_.seek(0);
  for (uint64_t number = 0; documents_.next(); number = documents_.position()) {
    if (!take(number, documents_.row().payload)) return false;
  }
  return documents_.status().ok();
}

absl::Status JoinTable::Prober::status() const {
  return documents_.status().ok() ? entries_.status() : documents_.status();
}

}  // namespace docpeek::internal::mongo
