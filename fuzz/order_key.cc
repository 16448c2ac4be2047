// Order keys sort as compare_rounded() does, and their fast path equals its
// plain twin.

#include "src/core/value/order_key.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fuzz/target.h"

namespace docpeek::fuzz::order_key_target {
namespace {

using internal::NodeAccess;
using internal::OrderKey;

// fuzz/file_index.cc holds these keys to the order of compare().
void check_exact_key(const internal::Node& value) {
  OrderKey quick;
  OrderKey plain;
  FUZZ_CHECK(quick.append_exact(value, SIZE_MAX).ok());
  FUZZ_CHECK(
      append_any_order_key(value, plain, internal::FloatText::kExact).ok());
  FUZZ_CHECK(quick.bytes() == plain.bytes());
}

void run(Format format, std::string_view bytes) {
  constexpr size_t kMaxFuzzedValues = 12;
  std::vector<std::pair<AnyView, std::string>> values;
  for (const auto [name, value] : AnyView(format, bytes).members()) {
    if (!value.ok() || values.size() == kMaxFuzzedValues) break;
    OrderKey quick;
    OrderKey plain;
    const Error error = quick.append(NodeAccess::node(value));
    FUZZ_CHECK(error == append_any_order_key(NodeAccess::node(value), plain));
    FUZZ_CHECK(error.ok() == try_compare(value, value).ok());
    if (!error.ok()) continue;
    FUZZ_CHECK(quick.bytes() == plain.bytes());
    check_exact_key(NodeAccess::node(value));
    values.emplace_back(value, quick.bytes());
  }
  for (const auto& [a, key_of_a] : values) {
    for (const auto& [b, key_of_b] : values) {
      FUZZ_CHECK(
          internal::compare_rounded(NodeAccess::node(a), NodeAccess::node(b))
              .order == (key_of_a <=> key_of_b));
      FUZZ_CHECK(key_of_a == key_of_b || !key_of_a.starts_with(key_of_b));
    }
  }
}

const Register order_key("order_key", run, documents);

}  // namespace
}  // namespace docpeek::fuzz::order_key_target
