#include "python/native/patches.h"

#include <string>

#include "absl/status/statusor.h"
#include "docpeek/patch.h"
#include "python/native/decode.h"
#include "python/native/encode.h"
#include "python/native/views.h"

namespace docpeek::python {
namespace {

// Returns the view that a Python value is, or else one of it in `bytes`. BEVE
// holds any value, and keeps the width of each number.
AnyView view_of_value(nb::handle value, std::string& bytes) {
  if (const AnyView* const view = view_in(value)) return *view;
  bytes = encode(value, Format::kBeve);
  return BeveView(bytes);
}

nb::list diff_values(nb::handle before, nb::handle after, bool member_order,
                     bool number_types) {
  std::string before_bytes;
  std::string after_bytes;
  nb::list operations;
  for (const Difference& each : value_of(differences(
           view_of_value(before, before_bytes),
           view_of_value(after, after_bytes), {member_order, number_types}))) {
    nb::dict operation;
    operation["op"] = any_text(each.operation());
    operation["path"] = checked(PyUnicode_FromStringAndSize(
        each.pointer.data(), static_cast<Py_ssize_t>(each.pointer.size())));
    if (each.after) {
      operation["value"] = decode(*each.after, InvalidUtf8::kError);
    }
    operations.append(operation);
  }
  return operations;
}

nb::object patch_value(nb::handle document, nb::handle changes, bool merges) {
  std::string document_bytes;
  std::string changes_bytes;
  const AnyView view = view_of_value(document, document_bytes);
  const absl::StatusOr<std::string> patched = (merges ? merge_patch : patch)(
      view, view_of_value(changes, changes_bytes), {});
  if (patched.ok()) {
    return decode(AnyView(view.format(), *patched), InvalidUtf8::kError);
  }
  if (absl::IsDataLoss(patched.status())) raise(patched.status());
  raise_query_error(patched.status());
}

}  // namespace

void define_patches(nb::module_& module) {
  using nb::arg;
  module.def("diff", diff_values, arg().none(), arg().none(), arg(), arg());
  module.def("patch", patch_value, arg().none(), arg().none(), arg());
}

}  // namespace docpeek::python
