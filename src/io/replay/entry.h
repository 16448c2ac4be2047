// An entry of an oplog, and its place in time.
//
//   {ts, wall, op: "i", ns, ui, o: DOCUMENT}
//   {ts, wall, op: "u", ns, ui, o2: {_id}, o: UPDATE or DOCUMENT}
//   {ts, wall, op: "d", ns, ui, o: {_id}}
//   {ts, wall, op: "c", ns: "DB.$cmd", ui, o: COMMAND}
//   {ts, wall, op: "n"}                       nothing has happened
//
// `ui` is the collection's UUID, which a rename keeps. Servers before 3.6 write
// neither that nor `wall`. An *operation* is an entry, or one of those in the
// command applyOps, which have no time of their own.

#ifndef DOCPEEK_SRC_IO_REPLAY_ENTRY_H_
#define DOCPEEK_SRC_IO_REPLAY_ENTRY_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "docpeek/view.h"
#include "src/core/value/date_text.h"

namespace docpeek::internal::io {

struct EntryTime {
  // Returns "Timestamp(1710340000, 1) (2024-03-13T14:26:40Z)".
  std::string to_string() const {
    return absl::StrCat("Timestamp(", stamp.seconds, ", ", stamp.increment,
                        ") (", date_text(clock), ")");
  }

  Timestamp stamp = {};
  DateTime clock = {};
  // Whether it is in the dump's own oplog, so that the dump may have its
  // effect.
  bool is_during_dump = false;
  // Whether it comes after that oplog. Of a dump that has none, neither is
  // known.
  bool is_after_dump = false;
  // Whether it comes after the moment that was asked for.
  bool is_later = false;
};

inline absl::Status cannot_apply(const EntryTime& time, std::string_view why) {
  return absl::DataLossError("the oplog's entry " + time.to_string() +
                             " cannot be applied: " + std::string(why));
}

// `what` is a document or a collection, and `event` is "change", say.
inline absl::Status too_early(const std::string& what, const std::string& event,
                              const EntryTime& time) {
  return absl::OutOfRangeError(
      "the time is too early for this dump, which may have copied " + what +
      " only after its " + event + " at " + time.to_string());
}

// Returns the text of a string or a key that has no escapes, or nothing for any
// other value.
template <class ViewOrKey>
std::string_view text_of(const ViewOrKey& holder) {
  return holder.template get<std::string_view>().value_or("");
}

// Returns nothing unless the object has a member. A command's is its name.
inline std::string_view first_key(const BsonView& object) {
  const auto members = object.members();
  return members.begin() == members.end() ? ""
                                          : text_of((*members.begin()).key);
}

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_REPLAY_ENTRY_H_
