#include "src/mutable_view/wrappers.h"

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "docpeek/view.h"
#include "src/core/value/date_text.h"
#include "src/mutable_view/numbers.h"
#include "src/mutable_view/text_slot.h"

namespace docpeek::internal {
namespace {

constexpr Cause kWrapperChanged{ErrorCode::kMalformed,
                                "the wrapper changed while it was being set"};

AnyView first_value(AnyView object) {
  const auto members = object.members();
  return members.empty() ? AnyView() : members.begin()->value;
}

// Returns the string that holds the wrapper's value.
Node payload_of(AnyView wrapper) {
  const AnyView binary = wrapper["$binary"];
  if (binary.ok()) {
    return NodeAccess::node(binary.is_object() ? binary["base64"] : binary);
  }
  const AnyView value = first_value(wrapper);
  return NodeAccess::node(value.is_object() ? first_value(value) : value);
}

// Writes a time in the first form of ISO 8601 that fits. Extended JSON allows
// up to three digits after the seconds, and an offset in place of "Z".
bool fill_date(const Node& slot, DateTime time) {
  std::string usual = date_text(time);
  if (fill(slot, {usual})) return true;
  usual.pop_back();
  if (usual.find('.') == std::string::npos) usual += ".000";
  for (const char* const zone : {"Z", "+00:00", "+0000"}) {
    for (std::string text = usual;; text.pop_back()) {
      const bool is_last = text.ends_with('.');
      if (is_last) text.pop_back();
      if (fill(slot, {absl::StrCat(text, zone)})) return true;
      if (is_last || !text.ends_with('0')) break;
    }
  }
  constexpr std::string_view kMidnight = "T00:00:00.000";
  return usual.ends_with(kMidnight) &&
         fill(slot, {usual.substr(0, usual.size() - kMidnight.size())});
}

// Writes base64, without its "=" signs if it fits only so.
bool fill_base64(const Node& slot, std::string_view bytes) {
  const std::string text = absl::Base64Escape(as_absl(bytes));
  return fill(slot, {text}) || fill(slot, {text.substr(0, text.find('='))});
}

}  // namespace

const Cause* set_wrapped(const Node& wrapper, Kind kind, const Node& value) {
  const auto object = NodeAccess::wrap<AnyView>(wrapper);
  const Node slot = payload_of(object);
  // Another process can have written to the wrapper since it was read.
  if (!is_string(slot.kind()) || slot.framing() != Framing::kWhole) {
    return &kWrapperChanged;
  }
  if (is_number(kind)) return set_wrapped_number(slot, kind, value);

  bool done = false;
  if (kind == Kind::kObjectId) {
    done = fill(slot, {absl::BytesToHexString(as_absl(value.bytes()))});
  } else if (kind == Kind::kBinary) {
    Uuid id;
    value.bytes().copy(reinterpret_cast<char*>(id.bytes.data()),
                       id.bytes.size());
    done = object["$uuid"].ok() ? fill(slot, {id.to_string()})
                                : fill_base64(slot, value.bytes());
  } else if (object["$date"].is_object()) {
    return set_wrapped_number(slot, Kind::kInt64,
                              Node::of(Kind::kInt64, value.bytes()));
  } else {
    done = fill_date(slot, {value.load<int64_t>()});
  }
  return done ? nullptr : &kNoRoom;
}

}  // namespace docpeek::internal
