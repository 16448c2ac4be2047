// Implements make_schema_consumer() of docpeek/dataset.h.

#include <memory>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/dataset.h"
#include "src/dataset/chunker.h"

namespace docpeek {
namespace internal::dataset {
namespace {

// Counts the paths of a batch by itself, and merges that into the whole. If the
// two together have too many paths to merge, it adds the values one by one, as
// a single thread would. So it keeps them until then.
class SchemaConsumer final : public Consumer {
 public:
  explicit SchemaConsumer(Schema& whole) : whole_(whole) {}

  absl::Status take(const AnyView& value, const Place& place) override {
    Error error = part_.add(value).error();
    if (error.ok() && place.batch == nullptr) error = results_.add(value);
    if (!error.ok()) return reject(error);
    if (place.batch != nullptr) stored_.push_back(value);
    return results_.is_full() ? commit_early() : absl::OkStatus();
  }

  absl::Status commit() override {
    const std::unique_ptr<const Chunk> results = results_.take_chunk();
    if (!whole_.merge(std::exchange(part_, {}))) {
      // take() has added each without an error.
      for (const AnyView& value : results ? results->values() : stored_) {
        std::ignore = whole_.add(value);
      }
    }
    stored_.clear();
    return absl::OkStatus();
  }

 private:
  Schema& whole_;
  Schema part_;
  // A pass has only one of the two sorts of value.
  std::vector<AnyView> stored_;
  Chunker results_;
};

}  // namespace
}  // namespace internal::dataset

std::unique_ptr<Consumer> make_schema_consumer(Schema& schema) {
  return std::make_unique<internal::dataset::SchemaConsumer>(schema);
}

}  // namespace docpeek
