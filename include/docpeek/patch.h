// What differs between two documents, and changes that are written as data:
// JSON Patch (RFC 6902) and JSON Merge Patch (RFC 7386).
//
//   absl::StatusOr<docpeek::Value> changes = docpeek::diff(before, after);
//   // [{"op":"replace","path":"/user/age","value":4}]
//   absl::StatusOr<std::string> patched = docpeek::patch(before, *changes);
//
// The documents may be in any two formats. It is in //:patch. docs/editing.md
// has the costs.

#ifndef DOCPEEK_PATCH_H_
#define DOCPEEK_PATCH_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/destination.h"
#include "docpeek/value.h"
#include "docpeek/view.h"

namespace docpeek {

// What counts as a difference, besides what equivalent() sees.
struct DiffOptions {
  // Members in another order. Those that have moved are removed and added.
  bool member_order = false;
  // An equal number of another type, as 1 and 1.0, or an int32 and an int64. So
  // do 0.0 and -0.0, and the decimals 1.0 and 1.00. Text has the type that BSON
  // would give it.
  bool number_types = false;
};

// One operation of a JSON Patch, with the value that it does away with. The
// views point into the two documents.
struct Difference {
  // Returns "add", "remove" or "replace".
  std::string_view operation() const {
    if (!before) return "add";
    return after ? "replace" : "remove";
  }

  // A JSON Pointer into the document as the earlier operations have left it.
  std::string pointer;
  std::optional<AnyView> before = std::nullopt;
  std::optional<AnyView> after = std::nullopt;
};

// Returns the operations that make `before` equivalent to `after`. There are
// none if it is already. Parts that have the same bytes are not looked into, so
// damage is an error only where it is met; validate() first to refuse any.
absl::StatusOr<std::vector<Difference>> differences(
    const AnyView& before, const AnyView& after,
    const DiffOptions& options = {});

// Returns differences() as a JSON Patch, which owns its values.
absl::StatusOr<Value> diff(const AnyView& before, const AnyView& after,
                           const DiffOptions& options = {});

// Returns `document`, in its own format, with all of a JSON Patch applied, or
// an error that names the operation. A "test" that fails is
// kFailedPrecondition. `changes` may also be a view.
//
// As in an Edit, `options` apply to the new values, and what no path leads
// through is copied as it is.
absl::StatusOr<std::string> patch(const AnyView& document, const Value& changes,
                                  const WriteOptions& options = {});

// Works as patch(), for a JSON Merge Patch: an object that has the members to
// set, and null for those to remove.
absl::StatusOr<std::string> merge_patch(const AnyView& document,
                                        const Value& changes,
                                        const WriteOptions& options = {});

}  // namespace docpeek

#endif  // DOCPEEK_PATCH_H_
