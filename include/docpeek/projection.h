// Projection: many paths, looked up together in record after record.
//
//   Projection fields({*Path::parse("id"), *Path::parse("user.name")});
//   for (BsonView record : Records<Bson>(bytes)) {
//     auto values = fields.find(record);
//     use(values[0].get<int64_t>(), values[1].get<std::string_view>());
//   }

#ifndef DOCPEEK_PROJECTION_H_
#define DOCPEEK_PROJECTION_H_

#include <ranges>
#include <span>
#include <vector>

#include "docpeek/internal/lookup/path_trie.h"
#include "docpeek/path.h"
#include "docpeek/view.h"

namespace docpeek {

// Looks up many paths together in record after record. find(record)[i] always
// equals record.at(paths()[i]), errors included.
//
// Each container on the way is scanned once for all the paths through it, up to
// the last child that they want. From a JSONB key with escapes on, and in a
// BEVE object with integer keys, each path is looked up by itself.
//
// Like a Finder, a projection remembers the layout of earlier records, in 20
// KiB for each of up to 64 objects. find() allocates nothing, but changes the
// projection, so give each thread its own copy.
class Projection {
 public:
  explicit Projection(std::vector<Path> paths);

  std::span<const Path> paths() const DOCPEEK_LIFETIME_BOUND {
    return {paths_.data(), paths_.size()};
  }

  // Returns a random-access range of View<F>, one for each path. The next call
  // overwrites what the range yields, so copy the views to keep them. They last
  // as long as the buffer.
  template <class F>
  auto find(const View<F>& record) & {
    trie_.resolve(internal::NodeAccess::node(record));
    return std::views::transform(
        trie_.ends(), [this](internal::PathTrie::Id id) {
          return internal::NodeAccess::wrap<View<F>>(trie_[id].value);
        });
  }
  // A temporary projection would be gone before its range is read, so it
  // returns a vector.
  template <class F>
  std::vector<View<F>> find(const View<F>& record) && {
    const auto values = find(record);
    return std::vector<View<F>>(values.begin(), values.end());
  }

 private:
  std::vector<Path> paths_;
  internal::PathTrie trie_;
};

}  // namespace docpeek

#endif  // DOCPEEK_PROJECTION_H_
