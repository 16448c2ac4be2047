#include "src/query/mongo/values/saved_value.h"

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/lookup/any_format.h"

namespace docpeek::internal::mongo {
namespace {

// What save() writes first. It is followed by the value's encoding: its head,
// its contents and its tail.
struct SavedHeader {
  NodeTraits traits;
  uint32_t contents;
  uint32_t encoding;
};

}  // namespace

void save(const Node& value, std::string& out) {
  ABSL_ASSERT(value.ok() && !value.open_ended());
  ABSL_ASSERT(value.size() <= kLargestValue);
  const char* end = value.end;
  if (value.framing() == Framing::kWhole) {
    end = dispatch(value.format(),
                   [&]<class F>(F) { return F::end_of(value).at; });
  }
  const std::string_view encoding(value.start(), end);
  const SavedHeader header{value, static_cast<uint32_t>(value.size()),
                           static_cast<uint32_t>(encoding.size())};
  out.append(reinterpret_cast<const char*>(&header), sizeof(header));
  out += encoding;
}

Node restore_next(std::string_view& saved) {
  ABSL_ASSERT(saved.size() >= sizeof(SavedHeader));
  SavedHeader header{};
  saved.remove_prefix(
      saved.copy(reinterpret_cast<char*>(&header), sizeof(header)));
  const char* const start = saved.data();
  ABSL_ASSERT(header.encoding <= saved.size());
  saved.remove_prefix(header.encoding);
  const char* const begin = start + header.traits.head();
  return {header.traits, begin, begin + header.contents, Origin(start, 0)};
}

}  // namespace docpeek::internal::mongo
