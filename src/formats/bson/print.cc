// The operator<< of the types in docpeek/bson/values.h.

#include <ostream>

#include "absl/strings/escaping.h"
#include "docpeek/bson/values.h"
#include "src/core/value/date_text.h"

namespace docpeek {

std::ostream& operator<<(std::ostream& out, const DateTime& value) {
  return out << internal::date_text(value);
}

std::ostream& operator<<(std::ostream& out, const Timestamp& value) {
  return out << "Timestamp(" << value.seconds << ", " << value.increment << ')';
}

std::ostream& operator<<(std::ostream& out, const Binary& value) {
  return out << "Binary(" << int{value.subtype} << ", "
             << absl::BytesToHexString(internal::as_absl(value.bytes)) << ')';
}

std::ostream& operator<<(std::ostream& out, const Blob& value) {
  return out << Binary{value.subtype, value.bytes};
}

std::ostream& operator<<(std::ostream& out, const Regex& value) {
  return out << '/' << value.pattern << '/' << value.options;
}

std::ostream& operator<<(std::ostream& out, const Code& value) {
  return out << value.source;
}

std::ostream& operator<<(std::ostream& out, const DbPointer& value) {
  return out << "DBPointer(" << value.collection << ", " << value.id << ')';
}

std::ostream& operator<<(std::ostream& out, const Undefined& /*value*/) {
  return out << "undefined";
}

std::ostream& operator<<(std::ostream& out, const MinKey& /*value*/) {
  return out << "MinKey";
}

std::ostream& operator<<(std::ostream& out, const MaxKey& /*value*/) {
  return out << "MaxKey";
}

std::ostream& operator<<(std::ostream& out, const Symbol& value) {
  return out << value.name;
}

}  // namespace docpeek
