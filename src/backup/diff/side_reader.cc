#include "src/backup/diff/side_reader.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "absl/hash/hash.h"
#include "absl/status/status.h"
#include "docpeek/finder.h"
#include "src/backup/diff/keyed_document.h"
#include "src/io/sources/oplog.h"

namespace docpeek::internal::backup {
namespace {

class ParcelConsumer final : public Consumer {
 public:
  ParcelConsumer(const Side& side, const Sides& sides, const Path& key,
                 const SideReader::Put& put)
      : side_(side), sides_(sides), path_(key), finder_(key), put_(put) {
    set_name(sides.only_name.value_or(""));
  }

  void begin_batch(const InputFile& /*file*/, const Batch& batch) override {
    set_name(sides_.only_name.value_or(std::string(batch.collection())));
    is_compared_ = batch.collection() != io::kOplogName ||
                   side_.collections.contains(std::string(io::kOplogName));
    needs_key_ = !sides_.time_series.contains(name_);
    parcel_.ends_collection = batch.ends_collection() && !sides_.only_name;
    if (is_compared_ && !batch.records().empty()) {
      parcel_.documents.reserve(last_size_ + last_size_ / 8);
    }
  }

  absl::Status take(const AnyView& document, const Place& place) override {
    constexpr size_t kLargestParcel = size_t{1} << 20;
    if (!is_compared_) return absl::OkStatus();
    const AnyView found = finder_.find(document);
    if (!found.ok() && !found.error().is_absent()) return reject(found.error());
    if (!found.ok() && needs_key_) return take_keyless(place);
    const AnyView& key = found.ok() ? found : document;
    uint64_t hash = 0;
    if (needs_key_ && &side_ == &sides_.each[kBefore]) {
      order_key_.truncate(name_size_);
      if (const Error error = order_key_.append(NodeAccess::node(key));
          !error.ok()) {
        return reject(error);
      }
      hash = hash_of(order_key_.bytes());
    }
    if (const Error error =
            KeyedDocument::append(hash, key, document, parcel_.documents);
        !error.ok()) {
      return reject(error);
    }
    return parcel_.documents.size() < kLargestParcel ? absl::OkStatus()
                                                     : commit_early();
  }

  absl::Status commit() override {
    Parcel full = std::exchange(parcel_, {});
    if (!is_compared_ || (full.documents.empty() && full.keyless == 0 &&
                          !full.ends_collection)) {
      return absl::OkStatus();
    }
    last_size_ = full.documents.size();
    full.collection = name_;
    return put_(std::make_unique<Parcel>(std::move(full)));
  }

 private:
  void set_name(std::string name) {
    name_ = std::move(name);
    order_key_.clear();
    order_key_.put_text(name_);
    name_size_ = order_key_.size();
  }

  absl::Status take_keyless(const Place& place) {
    if (parcel_.keyless++ == 0) {
      const absl::Status fault =
          absl::NotFoundError("it has no key " + path_.to_string());
      parcel_.first_keyless = place.batch != nullptr
                                  ? place.batch->name_record(place.index, fault)
                                  : fault;
    }
    return absl::OkStatus();
  }

  const Side& side_;
  const Sides& sides_;
  const Path& path_;
  Finder finder_;
  const SideReader::Put& put_;
  std::string name_;  // Of the collection at hand.
  bool is_compared_ = true;
  bool needs_key_ = true;
  Parcel parcel_;
  size_t last_size_ = 0;
  OrderKey order_key_;
  size_t name_size_ = 0;  // Of its part of that.
};

}  // namespace

std::unique_ptr<SideReader> read_side(Side& side, const Sides& sides,
                                      const Path& key) {
  const auto job = [&side, &sides, &key](dataset::Mailbox& mailbox,
                                         const SideReader::Put& put) {
    if (!side.input) return absl::OkStatus();
    const auto make_consumer = [&] {
      return std::make_unique<ParcelConsumer>(side, sides, key, put);
    };
    return run_with_mailbox(side.plan, make_consumer, mailbox,
                            dataset::Purpose::kValues, std::move(side.input))
        .status();
  };
  return std::make_unique<SideReader>(side.plan.options, job);
}

}  // namespace docpeek::internal::backup
