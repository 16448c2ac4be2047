#include "docpeek/key.h"

#include <ostream>
#include <string>
#include <string_view>

namespace docpeek {

Result<std::string_view> Key::text(std::string& scratch) const {
  if (!is_integer()) return internal::decode_text(node_, scratch);
  scratch = internal::to_integer(node_)->to_string();
  return std::string_view(scratch);
}

Result<std::string_view> Key::text(TextStore& store) const {
  if (!is_integer()) return internal::decode_text(node_, store);
  return store.keep(internal::to_integer(node_)->to_string());
}

bool Key::operator==(const Key& other) const {
  std::string scratch;
  const Result<std::string_view> other_text = other.text(scratch);
  return other_text.ok() && *this == *other_text;
}

std::ostream& operator<<(std::ostream& out, const Key& key) {
  std::string scratch;
  return out << key.text(scratch);
}

}  // namespace docpeek
