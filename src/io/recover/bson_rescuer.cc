// Finds BSON records again after damage. A sound document is easy to find, but
// it may be a part of the broken record. These tell a part from a record:
//
//                a record                      a part
//   before it    another's end, or damage      a type and a key
//   after it     a record, the end, or damage  an element, or its parent's end
//   its keys     begin as other records' do    occur inside records
//
// Damage can wipe out what is before or after, so no sign decides alone.
// Documents may also lie back to back in a binary value, as a dump in GridFS
// does. What follows the last of them shows that they are no records.
//
// tests/io/recover_test.cc damages dumps at every position, and at random.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "docpeek/internal/formats/bson/wire.h"
#include "docpeek/view.h"
#include "src/io/recover/bson_signs.h"
#include "src/io/recover/known_keys.h"
#include "src/io/recover/rescuer.h"

namespace docpeek::internal::io {
namespace {

class BsonRescuer final : public Rescuer {
 public:
  BsonRescuer(Window& window, size_t size_limit, bool is_archive)
      : Rescuer(window, Format::kBson, size_limit), is_archive_(is_archive) {}

 protected:
  size_t trusted_size(size_t at) override {
    const size_t size = expected_size(at);
    const Inspection inspection = check(at, size);
    if (!inspection.is_sound) return 0;
    const Follower follower = follower_at(at + size);
    if (follower == Follower::kRecord || follower == Follower::kEnd) {
      return size;
    }
    // A huge record, or one with an odd first key, shows only by being sound.
    if (check(at + size, expected_size(at + size)).is_sound) return size;
    // Damage follows, and may have begun inside.
    learn_ahead(at + size);
    if (inspection.ends_oddly || swallows_a_record(at, at + size)) return 0;
    if (follower != Follower::kRestOfRecord) return size;
    // An input that has lost its start may begin anywhere in a record.
    const bool may_be_headless =
        at == 0 && look(size, kMaxEnds + 1).size() > kMaxEnds;
    const Resemblance resemblance = resemblance_of(at, size);
    return resemblance == Resemblance::kFamiliar ||
                   (resemblance == Resemblance::kUnknown && !may_be_headless)
               ? size
               : 0;
  }

  bool admit(std::string_view record) override {
    if (is_archive_ && is_block_header(record)) return false;
    known_.learn(BsonView(record));
    return true;
  }

  size_t search(size_t at, size_t broken) override {
    if (at == broken + 1) {
      learn_ahead(at);
      stated_end_ = broken + stated_document_size(look(broken, kSignSize));
      payload_ = {};
    }
    if (const auto payload = payload_of_element(look(at, kSignSize));
        payload && at >= payload_.end) {
      payload_ = {at + payload->begin, at + payload->end};
    }
    const size_t size = framed_size(at, kLargestSought);
    if (size == 0) return at + 1;
    if (at == payload_.begin) return std::max(end_of_run(at), at + 1);
    const Resemblance resemblance = judge(at, size);
    if (resemblance == Resemblance::kLikeAPart) return at + 1;
    const bool is_in_payload = at > payload_.begin && at < payload_.end;
    if (resemblance == Resemblance::kFamiliar && !is_in_payload) return at;

    const size_t end = end_of_run(at);
    if (end >= (is_in_payload ? payload_.end + 1 : at + kLargestSought)) {
      return at;
    }
    const bool is_embedded =
        follower_at(end) == Follower::kRestOfRecord ||
        (is_in_payload && resemblance != Resemblance::kFamiliar);
    return is_embedded ? end : at;
  }

 private:
  // What comes after a document.
  enum class Follower : uint8_t { kRecord, kEnd, kRestOfRecord, kDamage };
  // Whether a document seems to be a record, or a part of one.
  enum class Resemblance : uint8_t { kFamiliar, kUnknown, kLikeAPart };

  // More zeros than this are taken for damage, and not for the ends of
  // documents: a zeroed length has four.
  static constexpr size_t kMaxEnds = 3;

  // The size of the document at `at` if its length leads to a terminator, and
  // otherwise 0.
  size_t framed_size(size_t at, size_t largest) {
    const size_t size = stated_document_size(look(at, bson::kLengthSize + 1));
    return size > 0 && size <= largest &&
                   look(at + size - 1, 1).starts_with('\0')
               ? size
               : 0;
  }

  // Returns the framed_size() at a place where a record is expected. A stream
  // is read far ahead only for what begins like a document.
  size_t expected_size(size_t at) {
    return framed_size(at, first_key(at) ? largest_record() : kLargestSought);
  }

  Inspection check(size_t at, size_t size) {
    if (size == 0 || !can_afford(at, size)) return {};
    const Inspection inspection = inspect(look(at, size));
    spend(inspection.cost);
    return inspection;
  }

  std::optional<std::string_view> first_key(size_t at) {
    return key_of_element(look(at + bson::kLengthSize, kSignSize));
  }

  bool leads_like_a_record(size_t at) {
    const std::optional<std::string_view> key = first_key(at);
    return key && known_.leads(*key);
  }

  // Whether a record begins at `at`, sound or not. This takes constant time.
  bool begins_a_record(size_t at) {
    const std::string_view start = look(at, bson::kLengthSize + 1);
    if (is_archive_ && start.starts_with(kArchiveTerminator)) return true;
    const size_t size = stated_document_size(start);
    if (size == 0 || size > kLargestSought) return false;
    if (size == bson::kEmptyDocumentSize || leads_like_a_record(at)) {
      return true;
    }
    return first_key(at) && framed_size(at, kLargestSought) > 0;
  }

  Follower follower_at(size_t at) {
    for (size_t ends = 0; ends <= kMaxEnds; ++ends, ++at) {
      if (look(at, 1).empty()) {
        return ends == 0 ? Follower::kEnd : Follower::kRestOfRecord;
      }
      if (begins_a_record(at)) {
        return ends == 0 ? Follower::kRecord : Follower::kRestOfRecord;
      }
      if (key_of_element(look(at, kSignSize))) return Follower::kRestOfRecord;
      if (look(at, 1)[0] != 0) break;
    }
    return Follower::kDamage;
  }

  bool follows_a_key(size_t at) {
    // The last bytes of a record may spell a short key by chance.
    constexpr size_t kLongestByChance = 2;
    const auto key = key_before_document(look_back(at));
    return key &&
           (key->size() > kLongestByChance || known_.empty() ||
            known_.occurs(*key) ||
            absl::ascii_isdigit(static_cast<unsigned char>(key->back())));
  }

  // Tells by its keys alone whether a sound document is like the known records.
  Resemblance resemblance_of(size_t at, size_t size) {
    const std::string_view document = look(at, size);
    if (known_.is_familiar(BsonView(document)) ||
        (is_archive_ && is_block_header(document))) {
      return Resemblance::kFamiliar;
    }
    // An empty document is also how the number 5 is stored.
    if (size == bson::kEmptyDocumentSize) return Resemblance::kLikeAPart;
    const std::optional<std::string_view> key = first_key(at);
    return key && known_.occurs(*key) && !known_.leads(*key)
               ? Resemblance::kLikeAPart
               : Resemblance::kUnknown;
  }

  // Weighs all the signs of a framed document amid damage. One that is not
  // sound counts as a part. The signs that cost least are read first.
  Resemblance judge(size_t at, size_t size) {
    const Follower follower = follower_at(at + size);
    const bool is_expected = at == stated_end_ || look_back(at).ends_with('\n');
    const bool has_key = follows_a_key(at);
    const bool has_record_after = follower == Follower::kRecord ||
                                  (follower == Follower::kEnd && is_expected);
    if (follower == Follower::kRestOfRecord || (has_key && !has_record_after) ||
        !check(at, size).is_sound) {
      return Resemblance::kLikeAPart;
    }
    const Resemblance resemblance = resemblance_of(at, size);
    if (resemblance == Resemblance::kFamiliar) return resemblance;
    if (has_key) {
      return at == stated_end_ ? Resemblance::kUnknown
                               : Resemblance::kLikeAPart;
    }
    // An unusual record is vouched for by its place, or by the next being
    // alike.
    const bool is_vouched_for =
        has_record_after &&
        (at == stated_end_ ||
         (size == bson::kEmptyDocumentSize ? is_expected
                                           : begin_alike(at, at + size)));
    return is_vouched_for ? Resemblance::kUnknown : resemblance;
  }

  bool begin_alike(size_t one, size_t other) {
    const std::string key(first_key(one).value_or(""));
    return first_key(other) == key;
  }

  // Where the sound documents that begin at `at` end, as far as one record
  // could hold them.
  size_t end_of_run(size_t at) {
    for (const size_t limit = at + kLargestSought; at < limit;) {
      const size_t size = framed_size(at, kLargestSought);
      if (!check(at, size).is_sound) break;
      at += size;
    }
    return at;
  }

  // Whether a record begins inside this document and ends after it. A document
  // that has lost bytes of its last value takes as many from its neighbour.
  bool swallows_a_record(size_t begin, size_t end) {
    spend(end - begin);
    for (size_t at = begin + 1; at < end; ++at) {
      const size_t size = framed_size(at, kLargestSought);
      if (at + size > end && judge(at, size) != Resemblance::kLikeAPart) {
        return true;
      }
    }
    return false;
  }

  // If the damage comes before any record, takes a later one as the example: a
  // document with no key before it, and a record or the end after it.
  void learn_ahead(size_t from) {
    if (!known_.empty() || std::exchange(has_looked_ahead_, true)) return;
    for (size_t at = from; at - from < kLargestSought && !look(at, 1).empty();
         ++at) {
      if (const auto payload = payload_of_element(look(at, kSignSize))) {
        at += payload->end - 1;
        continue;
      }
      const size_t size = framed_size(at, kLargestSought);
      if (size <= bson::kEmptyDocumentSize || follows_a_key(at)) continue;
      const bool is_followed = look(at + size, 1).empty() ||
                               (follower_at(at + size) == Follower::kRecord &&
                                begin_alike(at, at + size));
      if (is_followed && check(at, size).is_sound && admit(look(at, size))) {
        return;
      }
    }
  }

  bool is_archive_;
  KnownKeys known_;
  bool has_looked_ahead_ = false;
  // What the search has seen of the broken record: where its length says that
  // it ends, and its latest binary value.
  size_t stated_end_ = 0;
  Payload payload_;
};

}  // namespace

std::unique_ptr<Rescuer> bson_rescuer(Window& window, size_t size_limit,
                                      bool is_archive) {
  return std::make_unique<BsonRescuer>(window, size_limit, is_archive);
}

}  // namespace docpeek::internal::io
