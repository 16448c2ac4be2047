// MemberList: the members of an object to be, in which a key is set only once.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_MEMBER_LIST_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_MEMBER_LIST_H_

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/quick_bson.h"

namespace docpeek::internal::mongo {

// A key keeps its first place, and gets its last value. Keys and values must
// outlive the list.
class MemberList {
 public:
  void set(std::string_view key, const Node& value) {
    const auto [place, is_new] = places_.try_emplace(key, members_.size());
    if (is_new) members_.emplace_back();
    members_[place->second] = {key, value};
  }
  void set_all_of(const Node& object, Evaluation& run) {
    for (Children each(object, run);
         each.next() && run.may_hold(members_.size() * 2 * sizeof(Child));) {
      set(each.key(), each.stored());
    }
  }

  std::span<const Child> members() const { return members_; }

  // A missing value is left out.
  Node make_object(Evaluation& run) const {
    const size_t start = run.composer.begin();
    for (const auto& [key, value] : members_) run.composer.add(key, value);
    return run.composer.make_object(start);
  }

 private:
  std::vector<Child> members_;
  absl::flat_hash_map<std::string_view, size_t> places_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_MEMBER_LIST_H_
