// A program that uses Diagnosis. BUILD compiles and links it with each label
// that promises docpeek/diagnosis.h, and with no other.

#include <string_view>

#include "docpeek/diagnosis.h"

int main() {
  constexpr std::string_view kEmptyObject = "\x0c";
  docpeek::Diagnosis diagnosis;
  diagnosis.watch(*docpeek::Filter::parse("@.name == 1"));
  diagnosis.add(docpeek::JsonbView(kEmptyObject));
  return diagnosis.notes().size() == 1 ? 0 : 1;
}
