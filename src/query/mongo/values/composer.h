// Composer: makes objects and arrays out of stored and computed values.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_COMPOSER_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_COMPOSER_H_

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/internal/write/builder.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/quick_bson.h"

namespace docpeek::internal::mongo {

// Collects the children of containers, which may nest, and writes each
// container into the context's arena:
//
//   const size_t start = composer.begin();
//   composer.add("a", value);
//   Node object = composer.make_object(start);
//
// A container is BSON, with three exceptions. A child that is a container of
// another format, or a number that BSON cannot hold, gives it that child's
// format. A key with a NUL makes it JSONB. What is copied into it is validated.
class Composer {
 public:
  explicit Composer(Context& context) : context_(context) {}
  Composer(const Composer&) = delete;
  Composer& operator=(const Composer&) = delete;
  ~Composer() = default;

  size_t begin() const { return children_.size(); }

  // Adds a stored or a loaded value. A missing one is left out.
  DOCPEEK_INLINE void add(std::string_view key, const Node& value) {
    // BSON takes about this much for an element of a long array.
    constexpr size_t kLeastSize = 12;
    constexpr size_t kCheckEvery = 4096;
    if (is_missing(value) ||
        (children_.size() % kCheckEvery == kCheckEvery - 1 &&
         !context_.has_room_for(children_.size() * kLeastSize))) {
      return;
    }
    children_.push_back({key, value});
  }
  void add(const Node& value) { add({}, value); }

  // Each takes the children that have been added since begin() gave `start`.
  Node make_object(size_t start) { return make(start, Kind::kObject); }
  Node make_array(size_t start) { return make(start, Kind::kArray); }
  // Makes an array of loaded values that save() has written, with no memory
  // for each. It frees them before it copies the array.
  Node make_array_of_saved(std::string values);

  // Writes with a Builder. It is the plain twin of compose_quickly().
  Node compose_plainly(Kind kind, Format format,
                       std::span<const Child> children);

 private:
  Node make(size_t start, Kind kind);
  bool prepare(const Child& child, Format& format, size_t& size);
  Builder& begin_writing(Kind kind, Format format);
  Node end_writing(Builder& builder, Kind kind, Format format);
  void write_child(Builder& builder, const Child& child, Kind container);

  Context& context_;
  std::vector<Child> children_;
  std::string bytes_;
  std::array<std::unique_ptr<Builder>, kAllFormats.size()> builders_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_COMPOSER_H_
