// Compares values whatever the order of their members.
//
// Each value is reduced to a signature, from the inside out. A scalar's is its
// identity. A container's is its identity and a number, which stands for the
// signatures of its children, those of an object sorted by key. Equal lists of
// children get the same number, so two values are equivalent just if their
// signatures are equal. Since a number takes the children's place, no byte is
// copied again at each level of nesting.

#include <algorithm>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "docpeek/internal/base/load.h"
#include "src/core/value/item_stream.h"

namespace docpeek::internal {
namespace {

// Makes signatures, which compare only with others from the same Signer.
class Signer {
 public:
  // After an error, the signature holds all that was read, the error included.
  std::string sign(ItemStream& item) {
    do {
      item.at_close() ? close() : add(item);
    } while (item.next());
    members_.clear();
    open_.clear();
    return std::exchange(pending_, {});
  }

 private:
  // Where a member lies in `pending_`: its key's size, its key, its signature.
  struct SignedMember {
    size_t begin;
    size_t key_size;
    size_t end = 0;
  };

  struct OpenContainer {
    bool has_members;
    size_t children;      // Where they begin in `pending_`.
    size_t first_member;  // In `members_`.
  };

  void add(const ItemStream& item) {
    if (!open_.empty() && open_.back().has_members) {
      members_.push_back({pending_.size(), item.key().size()});
      append_size(item.key().size());
      pending_ += item.key();
    }
    append_identity(item, pending_);
    const Kind kind = item.value().kind();
    if (is_container(kind) || kind == Kind::kCodeWithScope) {
      open_.push_back({!is_array(kind), pending_.size(), members_.size()});
    }
  }

  void close() {
    const OpenContainer container = open_.back();
    open_.pop_back();
    std::string children =
        container.has_members
            ? in_order(std::span(members_).subspan(container.first_member))
            : pending_.substr(container.children);
    members_.resize(container.first_member);
    pending_.resize(container.children);
    const size_t unused = numbers_.size();
    append_size(
        numbers_.try_emplace(std::move(children), unused).first->second);
  }

  // Returns the members that `pending_` ends with, sorted by key.
  std::string in_order(std::span<SignedMember> members) const {
    for (size_t i = 0; i < members.size(); ++i) {
      members[i].end =
          i + 1 < members.size() ? members[i + 1].begin : pending_.size();
    }
    const auto order_of =
        [all = std::string_view(pending_)](const SignedMember& member) {
          return std::pair(
              all.substr(member.begin + sizeof(size_t), member.key_size),
              member.begin);
        };
    std::ranges::sort(members, {}, order_of);
    std::string sorted;
    for (const SignedMember& member : members) {
      sorted.append(pending_, member.begin, member.end - member.begin);
    }
    return sorted;
  }

  void append_size(size_t size) {
    pending_.append(to_bytes(size).data(), sizeof(size));
  }

  // The open containers, each followed by its children so far.
  std::string pending_;
  std::vector<SignedMember> members_;
  std::vector<OpenContainer> open_;
  absl::flat_hash_map<std::string, size_t> numbers_;
};

}  // namespace

bool equivalent_streams(ItemStream& first, ItemStream& second) {
  Signer signer;
  const std::string expected = signer.sign(first);
  return signer.sign(second) == expected;
}

}  // namespace docpeek::internal
