// Colours JSON for a terminal.

#ifndef DOCPEEK_SRC_CLI_COLOUR_H_
#define DOCPEEK_SRC_CLI_COLOUR_H_

#include <string>
#include <string_view>

namespace docpeek::cli {

// Adds ANSI colours to a stream of valid JSON values. It keeps its state
// between calls, so the pieces given to paint() may end anywhere.
class Colourer {
 public:
  std::string paint(std::string_view json);

 private:
  void outside_string(char c, std::string& out);

  std::string brackets_;  // The opening brackets not yet closed.
  bool expects_key_ = false;
  bool in_string_ = false;
  bool after_backslash_ = false;
  bool in_word_ = false;
};

// Whether the descriptor is a terminal that takes escape sequences.
bool is_capable_terminal(int descriptor);

// Whether to write colours to the descriptor: it is a terminal that takes
// escape sequences, and NO_COLOR is unset or empty.
bool wants_colour(int descriptor);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_COLOUR_H_
