// Spells a number of any kind as JSON does.

#ifndef DOCPEEK_SRC_JSON_EXTENDED_NUMBER_TEXT_H_
#define DOCPEEK_SRC_JSON_EXTENDED_NUMBER_TEXT_H_

#include <array>
#include <string>
#include <string_view>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// Spells numbers as JSON text. A binary float gets the fewest digits that read
// back the same in its own width, and always a point or an exponent: 1.0,
// 0.0001, 1E-05, 1.5E+300. A number stored as text keeps its digits.
class NumberText {
 public:
  NumberText() = default;
  NumberText(const NumberText&) = delete;
  NumberText& operator=(const NumberText&) = delete;
  ~NumberText() = default;

  // Spells an integer or a float, for text() to return. Fails if the number is
  // stored as malformed text.
  Fault spell(const Node& number);

  // The text of the last number spelled: JSON if it is finite, and otherwise
  // NaN, Infinity or -Infinity.
  std::string_view text() const { return text_; }
  bool is_finite() const { return finite_; }

 private:
  Fault spell_integer(const Node& number);
  Fault spell_decimal(const Node& number);
  template <class T>
  void spell_native(T value);
  void spell_other_width(const BinaryFloat& value, bool is_wide);
  void spell_special(FloatClass category, bool negative);

  std::string_view text_;
  bool finite_ = true;
  std::array<char, 48> short_text_;
  std::string long_text_;
};

// Whether `number` is not zero, though `rounded`, its value as a double, is.
bool underflows_double(const Node& number, double rounded);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_EXTENDED_NUMBER_TEXT_H_
