// Visits all that is in a value, in one pass and without recursion.
//
//   struct CountStrings : docpeek::Visitor {
//     bool scalar(const docpeek::AnyView& value) override {
//       count += value.is_string() ? 1 : 0;
//       return true;
//     }
//     size_t count = 0;
//   } strings;
//   docpeek::Result<void> done = docpeek::walk(doc, strings);
//
// Recursing over members() and elements() needs a stack as deep as the input,
// and in BEVE passes each value once for every container around it.

#ifndef DOCPEEK_WALK_H_
#define DOCPEEK_WALK_H_

#include <string_view>

#include "docpeek/key.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// Is told of each part of a value, in the order of the document. A function
// returns false to end the walk. Its argument lasts for the call.
//
// An Extended JSON wrapper, such as {"$oid": "..."}, comes as the BSON scalar
// that it stands for, so a visitor sees the same in every format.
class Visitor {
 public:
  virtual ~Visitor() = default;

  virtual bool scalar(const AnyView& /*value*/) { return true; }
  // Begins an object or an array. Its children follow, and then end().
  virtual bool begin(const AnyView& /*container*/) { return true; }
  // Begins BSON's code with a scope. The scope's members follow, and then
  // end().
  virtual bool begin_scope(std::string_view /*code*/) { return true; }
  // Comes before the value of each member.
  virtual bool key(const Key& /*key*/) { return true; }
  virtual bool end() { return true; }
};

// Shows `value` to `visitor`. Returns the first error in the framing; numbers
// and text are checked only when the visitor reads them. A walk that the
// visitor ends is no error. It takes under 64 KiB of stack.
Result<void> walk(const AnyView& value, Visitor& visitor);

}  // namespace docpeek

#endif  // DOCPEEK_WALK_H_
