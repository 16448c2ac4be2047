#include "src/io/replay/update.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/formats/bson/wire.h"
#include "docpeek/path.h"
#include "src/io/replay/entry.h"

namespace docpeek::internal::io {
namespace {

constexpr size_t kDeepestUpdate = 200;      // As on a server.
constexpr size_t kMostPadding = 1'500'000;  // As on a server.
constexpr size_t kLargestUpdated = size_t{64} << 20;
// Random bytes, which no document has by chance.
constexpr std::string_view kMisfit =
    "\x9D\x41\xE7\x1B\xC6\x58\x0F\xB3\x72\xDA\x25\x8E\x64\xF1\x3C\xA9";

// What an update does to one value. Both spellings are read into a tree of
// these.
struct FieldChange {
  enum class Action : uint8_t {
    kSet,
    kSetAtEnd,
    kDelete,
    kSplice,
    kInObject,
    kInArray,
    kAlongPath,  // Goes into either container, and makes an object if need be.
  };

  // Returns null if there is a child with this key already.
  FieldChange* add(std::string_view child_key, Action child_action,
                   BsonView child_value = {}) {
    if (!positions.try_emplace(child_key, children.size()).second) {
      return nullptr;
    }
    return &children.emplace_back(
        FieldChange{child_key, child_action, child_value});
  }

  std::string_view key = {};
  Action action = Action::kInObject;
  BsonView value = {};
  std::optional<uint64_t> length = std::nullopt;  // The new one of an array.
  bool sets_something = false;                    // For kAlongPath.
  std::vector<FieldChange> children = {};
  absl::flat_hash_map<std::string_view, size_t> positions = {};
};

using Action = FieldChange::Action;

absl::Status malformed_update(std::string_view why) {
  return absl::DataLossError("its update " + std::string(why));
}

absl::Status changes_twice(std::string_view key) {
  return malformed_update("changes the field " + std::string(key) + " twice");
}

absl::Status read_section(char letter, const BsonView& fields,
                          FieldChange& change) {
  constexpr std::string_view kLetters = "uidb";  // In the order of Action.
  const size_t action = kLetters.find(letter);
  if (action == std::string_view::npos || !fields.is_object()) {
    return malformed_update(
        absl::StrCat("has the unknown section ", std::string(1, letter)));
  }
  for (const auto [key, value] : fields.members()) {
    if (letter == 'b' &&
        !(value["o"].get<uint32_t>() && value["d"].is_binary())) {
      return malformed_update("has a change of binary with no offset or data");
    }
    if (change.add(text_of(key), static_cast<Action>(action), value) ==
        nullptr) {
      return changes_twice(text_of(key));
    }
  }
  return absl::OkStatus();
}

// Reads a part of an array's diff, other than the diff of an element.
absl::Status read_array_part(std::string_view key, const BsonView& value,
                             FieldChange& change) {
  if (key == "a") return absl::OkStatus();
  if (const Result<uint32_t> length = value.get<uint32_t>();
      length && key == "l") {
    change.length = *length;
    return absl::OkStatus();
  }
  if (!key.starts_with('u')) {
    return malformed_update("has the unknown section " + std::string(key));
  }
  return change.add(key.substr(1), Action::kSet, value) != nullptr
             ? absl::OkStatus()
             : changes_twice(key.substr(1));
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` bounds it.
absl::Status read_diff(const BsonView& diff, size_t depth,
                       FieldChange& change) {
  if (!diff.is_object()) {
    return malformed_update("has a diff that is no object");
  }
  if (depth == kDeepestUpdate) return malformed_update("is nested too deep");
  if (diff["a"] == true) change.action = Action::kInArray;
  for (const auto [name, value] : diff.members()) {
    const std::string_view key = text_of(name);
    absl::Status status;
    if (key.starts_with('s')) {
      FieldChange* const child = change.add(key.substr(1), Action::kInObject);
      status = child != nullptr ? read_diff(value, depth + 1, *child)
                                : changes_twice(key.substr(1));
    } else if (change.action == Action::kInArray) {
      status = read_array_part(key, value, change);
    } else if (key.size() == 1) {
      status = read_section(key[0], value, change);
    } else {
      status = malformed_update("has the unknown section " + std::string(key));
    }
    if (!status.ok()) return status;
  }
  return absl::OkStatus();
}

absl::Status read_dotted(std::string_view path, Action action,
                         const BsonView& value, FieldChange& root) {
  FieldChange* change = &root;
  std::string_view rest = path;
  for (size_t depth = 1; depth < kDeepestUpdate; ++depth) {
    change->sets_something = change->sets_something || action == Action::kSet;
    const size_t dot = rest.find('.');
    if (dot == std::string_view::npos) {
      return change->add(rest, action, value) != nullptr ? absl::OkStatus()
                                                         : changes_twice(path);
    }
    const std::string_view key = rest.substr(0, dot);
    rest.remove_prefix(dot + 1);
    change->add(key, Action::kAlongPath);
    change = &change->children[change->positions[key]];
    if (change->action != Action::kAlongPath) return changes_twice(path);
  }
  return malformed_update("is nested too deep");
}

absl::Status read_update(const BsonView& update, FieldChange& root) {
  const BsonView version = update["$v"];
  if (version == 2) return read_diff(update["diff"], 0, root);
  if (version.ok() && version != 1 && version != 0) {
    return malformed_update("has an unknown $v");
  }
  for (const auto [name, fields] : update.members()) {
    if (name == "$v") continue;
    if ((name != "$set" && name != "$unset") || !fields.is_object()) {
      return malformed_update("has " + std::string(text_of(name)) +
                              ", where a server logs $set and $unset");
    }
    for (const auto [path, value] : fields.members()) {
      absl::Status status = read_dotted(
          text_of(path), name == "$set" ? Action::kSet : Action::kDelete, value,
          root);
      if (!status.ok()) return status;
    }
  }
  return absl::OkStatus();
}

std::optional<uint64_t> index_in(std::string_view key) {
  return Path::Step::either(std::string(key)).index;
}

// Writes a document with its changes. What they do not reach keeps its bytes.
// NOLINTBEGIN(misc-no-recursion): a FieldChange has at most kDeepestUpdate
// levels.
class UpdateWriter {
 public:
  absl::StatusOr<Updated> write(const BsonView& document,
                                const FieldChange& change) && {
    if (change.action == Action::kInArray) {
      return malformed_update("takes the document for an array");
    }
    write_object(document, change);
    if (is_full()) {
      return malformed_update(
          "makes a document of more than 64 MiB, or pads it with millions of "
          "nulls");
    }
    return Updated{std::move(out_), fits_};
  }

 private:
  bool is_full() const {
    return out_.size() > kLargestUpdated || padding_ > kMostPadding;
  }

  void begin_element(uint8_t type, std::string_view key) {
    out_ += static_cast<char>(type);
    out_.append(key) += '\0';
  }

  // A value that is not there is null, as in the gaps of an array.
  void copy(std::string_view key, const BsonView& value) {
    const Raw raw = value.raw().value_or(Raw{bson::kNull, ""});
    begin_element(raw.tag, key);
    out_ += raw.payload;
  }

  void write_binary(std::string_view key, uint8_t subtype,
                    std::string_view head, std::string_view tail) {
    begin_element(bson::kBinary, key);
    out_.append(
        to_bytes(static_cast<uint32_t>(head.size() + tail.size())).data(),
        bson::kLengthSize);
    out_ += static_cast<char>(subtype);
    out_.append(head).append(tail);
  }

  void write_misfit(std::string_view key, const Binary& kept = {}) {
    fits_ = false;
    write_binary(key, kept.subtype, kept.bytes, kMisfit);
  }

  size_t open() {
    out_.append(bson::kLengthSize, '\0');
    return out_.size() - bson::kLengthSize;
  }

  void close(size_t start) {
    out_ += '\0';
    std::ranges::copy(to_bytes(static_cast<uint32_t>(out_.size() - start)),
                      &out_[start]);
  }

  void splice(std::string_view key, const BsonView& old,
              const BsonView& change) {
    const Result<Binary> bytes = old.get<Binary>();
    const uint32_t offset = *change["o"].get<uint32_t>();
    if (!bytes || bytes->subtype != bson::kColumn) {
      write_misfit(key);
    } else if (offset > bytes->bytes.size()) {
      write_misfit(key, *bytes);
    } else {
      write_binary(key, bytes->subtype, bytes->bytes.substr(0, offset),
                   change["d"].get<Binary>()->bytes);
    }
  }

  // Returns false, and writes nothing, if there is to be no value.
  bool write_changed(std::string_view key, const BsonView& old,
                     const FieldChange& change) {
    const Action action = change.action;
    const bool is_path = action == Action::kAlongPath;
    if (action == Action::kDelete ||
        (is_path && !change.sets_something && !old.ok())) {
      return false;
    }
    const bool has_indexes =
        std::ranges::all_of(change.children, [&](const FieldChange& child) {
          return (is_path && child.action != Action::kSet &&
                  !child.sets_something) ||
                 index_in(child.key);
        });
    if (action == Action::kSet || action == Action::kSetAtEnd) {
      copy(key, change.value);
    } else if (action == Action::kSplice) {
      splice(key, old, change.value);
    } else if (action != Action::kInObject && old.is_array() && has_indexes) {
      begin_element(bson::kArray, key);
      write_array(old, change);
    } else if (action != Action::kInArray &&
               (old.is_object() || (is_path && !old.ok()))) {
      begin_element(bson::kDocument, key);
      write_object(old, change);
    } else if (is_path && !change.sets_something) {
      copy(key, old);
    } else {
      write_misfit(key);
    }
    return true;
  }

  void write_object(const BsonView& old, const FieldChange& change) {
    const size_t start = open();
    std::vector<bool> is_done(change.children.size());
    for (const auto [name, value] : old.members_or_empty()) {
      const std::string_view key = text_of(name);
      const auto found = change.positions.find(key);
      if (found == change.positions.end() || is_done[found->second]) {
        copy(key, value);
      } else if (const FieldChange& child = change.children[found->second];
                 child.action != Action::kSetAtEnd) {
        write_changed(key, value, child);
        is_done[found->second] = true;
      }
    }
    for (size_t i = 0; i < is_done.size(); ++i) {
      if (!is_done[i]) {
        write_changed(change.children[i].key, {}, change.children[i]);
      }
    }
    close(start);
  }

  void write_array(const BsonView& old, const FieldChange& change) {
    uint64_t length = old.size().value_or(size_t{0});
    for (const FieldChange& child : change.children) {
      if (change.action == Action::kInArray || child.action == Action::kSet ||
          child.sets_something) {
        length = std::max(
            length,
            std::min<uint64_t>(*index_in(child.key), kLargestUpdated) + 1);
      }
    }
    const size_t old_length = old.size().value_or(size_t{0});
    padding_ += std::max<uint64_t>(change.length.value_or(length),
                                   old_length + change.children.size()) -
                old_length - change.children.size();
    const size_t start = open();
    const auto elements = old.elements();
    auto next = elements.begin();
    for (uint64_t i = 0; i < change.length.value_or(length) && !is_full();
         ++i) {
      const BsonView value = next != elements.end() ? *next++ : BsonView();
      const std::string key = std::to_string(i);
      const auto found = change.positions.find(key);
      if (found == change.positions.end()) {
        copy(key, value);
      } else if (!write_changed(key, value, change.children[found->second])) {
        copy(key, {});
      }
    }
    close(start);
  }

  std::string out_;
  uint64_t padding_ = 0;  // The nulls that it has filled arrays with.
  bool fits_ = true;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

bool is_replacement(const BsonView& update) {
  // A document has an _id, and since MongoDB 5.0 may have keys with a $ too.
  return update["_id"].ok() || !first_key(update).starts_with('$');
}

absl::StatusOr<Updated> apply_update(const BsonView& document,
                                     const BsonView& update) {
  FieldChange root;
  if (absl::Status status = read_update(update, root); !status.ok()) {
    return status;
  }
  return UpdateWriter().write(document, root);
}

bool has_misfit(std::string_view document) {
  return document.find(kMisfit) != std::string_view::npos;
}

}  // namespace docpeek::internal::io
