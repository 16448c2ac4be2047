// The functions through which docpeek/structs.h and View::get<T>() reach the
// struct mapping.

#ifndef DOCPEEK_INTERNAL_STRUCTS_ENTRY_POINTS_H_
#define DOCPEEK_INTERNAL_STRUCTS_ENTRY_POINTS_H_

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/destination.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/structs/decode_containers.h"
#include "docpeek/internal/structs/decode_structs.h"
#include "docpeek/mapping.h"
#include "docpeek/records.h"
#include "docpeek/view.h"

namespace docpeek::internal {
namespace structs {

template <class F, class T>
absl::Status decode(const View<F>& view, T& out, const DecodeOptions& options,
                    bool may_borrow) {
  if constexpr (RunTimeFormat<F>) {
    return view.visit([&](const auto& known) {
      return structs::decode(known, out, options, may_borrow);
    });
  } else {
    Decoder<F> decoder(options, may_borrow);
    return decoder.run(NodeAccess::node(view), out)
               ? absl::OkStatus()
               : decoder.first_error().status();
  }
}

template <class F, class T>
absl::Status decode_records(Bytes bytes, std::vector<T>& out,
                            const DecodeOptions& options, bool may_borrow) {
  out.clear();
  for (const View<F> record : Records<F>(bytes)) {
    const absl::Status status =
        structs::decode(record, out.emplace_back(), options, may_borrow);
    if (status.ok()) continue;
    const std::string prefix = "record " + std::to_string(out.size());
    out.pop_back();
    return with_prefix(prefix, status);
  }
  return absl::OkStatus();
}

absl::StatusOr<size_t> write_parts(AnyView whole, Destination destination,
                                   const EncodeOptions& options);

}  // namespace structs

// Decodes `node` into a new T with the default options. View::get<T>() calls
// this for a type that has no Getter.
template <class F, class T>
Result<T> get_mapped(const Node& node, const View<F>& view, T* /*type*/) {
  if constexpr (RunTimeFormat<F>) {
    return view.visit(
        [](const auto& known) { return known.template get<T>(); });
  } else {
    const DecodeOptions options;
    structs::Decoder<F> decoder(options, /*may_borrow=*/true);
    std::optional<T> made;
    if (decoder.run_new(node, made)) return *std::move(made);
    return decoder.first_error().get();
  }
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_STRUCTS_ENTRY_POINTS_H_
