// Colours JSON for a terminal.

#ifndef DOCPEEK_SRC_CLI_COLOUR_H_
#define DOCPEEK_SRC_CLI_COLOUR_H_

#include <string>
#include <string_view>

namespace docpeek::cli {

// It takes valid JSON values, in pieces that may end anywhere.
class Colourer {
 public:
  std::string paint(std::string_view json);

 private:
  void outside_string(char c, std::string& out);

  std::string brackets_;  // That are open.
  bool expects_key_ = false;
  bool in_string_ = false;
  bool after_backslash_ = false;
  bool in_word_ = false;
};

// Whether the descriptor is a terminal that takes escape sequences.
bool is_capable_terminal(int descriptor);

// The same, unless NO_COLOR is set.
bool wants_colour(int descriptor);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_COLOUR_H_
