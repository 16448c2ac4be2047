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
#include "docpeek/internal/structs/encoder.h"
#include "docpeek/internal/structs/mappable.h"
#include "docpeek/mapping.h"
#include "docpeek/records.h"
#include "docpeek/view.h"

namespace docpeek::internal {
namespace structs {

template <class F, class T>
absl::Status decode(const View<F>& view, T& out, const DecodeOptions& options,
                    bool may_borrow) {
  using Verdict = VerdictOn<Direction::kRead, T>;
  if constexpr (!Verdict::kIsMappable) {
    Verdict::explain();
    return absl::UnimplementedError("");
  } else if constexpr (RunTimeFormat<F>) {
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

// Decodes `node` into a new T with the default options.
template <WireFormat F, class T>
Result<T> decode_new(const Node& node, bool may_borrow) {
  using Verdict = VerdictOn<Direction::kRead, T>;
  if constexpr (!Verdict::kIsMappable) {
    Verdict::explain();
    return Error();
  } else {
    const DecodeOptions options;
    Decoder<F> decoder(options, may_borrow);
    std::optional<T> made;
    if (decoder.run_new(node, made)) return *std::move(made);
    return decoder.first_error().get();
  }
}

absl::StatusOr<size_t> write_parts(AnyView whole, Destination destination,
                                   const EncodeOptions& options);

}  // namespace structs

// Writes `value` with the default options. Writer::value() calls this for a
// type that it has no overload for.
template <class F, class T>
void write_mapped(WriterAccess /*access*/, Writer<F>& out, const T& value) {
  const EncodeOptions options;
  structs::Encoder<F>(out, options).append(value);
}

// What View::get<T>() calls for a type that has no Getter.
template <class F, class T>
Result<T> get_mapped(const Node& node, const View<F>& view, T* /*type*/) {
  if constexpr (RunTimeFormat<F>) {
    return view.visit(
        [](const auto& known) { return known.template get<T>(); });
  } else {
    return structs::decode_new<F, T>(node, /*may_borrow=*/true);
  }
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_STRUCTS_ENTRY_POINTS_H_
