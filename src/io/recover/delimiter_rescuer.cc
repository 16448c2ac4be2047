// Saves what it safely can of JSONB and BEVE. In both, a nested object is
// spelled just like a record, and almost any bytes spell scalars. So only
// objects and arrays count as records, and after damage only BEVE's delimiter
// shows where the next begins. With no delimiters, the rest is skipped.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string_view>

#include "docpeek/internal/formats/beve/wire.h"
#include "docpeek/peek.h"
#include "docpeek/validate.h"
#include "src/io/recover/known_keys.h"
#include "src/io/recover/rescuer.h"

namespace docpeek::internal::io {
namespace {

class DelimiterRescuer final : public Rescuer {
 public:
  DelimiterRescuer(Window& window, Format format, size_t size_limit)
      : Rescuer(window, format, size_limit), format_(format) {}

 protected:
  // Damage in a record's last string leaves the record sound, so what follows
  // it has to be right too.
  size_t trusted_size(size_t at) override {
    const Type type = type_at(at);
    const size_t size = sound_size(at, largest_record());
    if (size == 0) return 0;
    const std::string_view next = look(at + size, 1);
    if (next.empty() || is_delimiter(next)) {
      is_delimited_ = is_delimited_ || !next.empty();
      return is_delimited_ && swallows_a_record(at, at + size) ? 0 : size;
    }
    const bool may_follow =
        !is_delimited_ && (next[0] == 0 || type_at(at + size) == type ||
                           sound_size(at + size, largest_record()) > 0);
    return may_follow ? size : 0;
  }

  bool admit(std::string_view record) override {
    known_.learn(AnyView(format_, record));
    return true;
  }

  size_t search(size_t at, size_t /*broken*/) override {
    if (!is_delimiter(look(at - 1, 1))) return at + 1;
    const size_t size = sound_size(at, kLargestSought);
    if (size == 0) return at + 1;
    // A 6 in the data passes for a delimiter, so the value needs one on either
    // side, and must be like the other records.
    const std::string_view next = look(at + size, 1);
    if (!next.empty() && !is_delimiter(next)) return at + 1;
    const AnyView value(format_, look(at, size));
    const bool is_like_others =
        known_.empty() ? value.is_object() && value.size().value_or(0) > 0
                       : known_.is_familiar(value);
    return is_like_others ? at : at + 1;
  }

  std::string_view limitation() const override {
    return is_delimited_ ? ""
                         : "; without delimiters, no record after that can be "
                           "told from a part of one";
  }

  bool is_delimiter(std::string_view byte) const override {
    return format_ == Format::kBeve &&
           byte.starts_with(static_cast<char>(beve::kDelimiter));
  }

 private:
  // Whether a record begins inside this one. A damaged size can make a string
  // of the records that follow, and leave the whole sound.
  bool swallows_a_record(size_t begin, size_t end) {
    for (size_t at = begin; !known_.empty();) {
      const size_t next =
          look(at, end - at).find(static_cast<char>(beve::kDelimiter));
      if (next == std::string_view::npos) break;
      at += next + 1;
      if (search(at, begin) == at) return true;
    }
    return false;
  }

  Type type_at(size_t at) {
    constexpr size_t kLongestHeader = 32;
    if (is_delimiter(look(at, 1))) return Type::kNone;
    return peek(format_, look(at, kLongestHeader)).value_or(Header()).type;
  }

  // The size of the sound object or array at `at`, or 0. BEVE does not state
  // it, so ever longer stretches are tried.
  size_t sound_size(size_t at, size_t largest) {
    const Type type = type_at(at);
    if (type != Type::kObject && type != Type::kArray) return 0;
    for (size_t reach = std::min(kFirstReach, largest); can_afford(at, reach);
         reach = std::min(reach * 4, largest)) {
      const std::string_view bytes = look(at, reach);
      const auto found = open_at(format_, bytes, 0);
      if (found.ok()) {
        spend(found->byte_size);
        return validate_except_utf8(found->view) ? found->byte_size : 0;
      }
      spend(found.error().offset);
      if (found.error().code != ErrorCode::kTruncated || bytes.size() < reach ||
          reach == largest) {
        break;
      }
    }
    return 0;
  }

  static constexpr size_t kFirstReach = size_t{64} << 10;

  Format format_;
  bool is_delimited_ = false;
  KnownKeys known_;
};

}  // namespace

std::unique_ptr<Rescuer> delimiter_rescuer(Window& window, Format format,
                                           size_t size_limit) {
  return std::make_unique<DelimiterRescuer>(window, format, size_limit);
}

}  // namespace docpeek::internal::io
