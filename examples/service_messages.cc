// Handles a service's JSON messages with one reused struct, and forwards each
// with the keys that it does not know.
//
//   service_messages

#include <array>
#include <cstdint>
#include <iostream>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "docpeek/struct_json.h"
#include "docpeek/structs.h"
#include "docpeek/value.h"

namespace {

enum class Priority : uint8_t { kNormal, kUrgent };

struct Request {
  int64_t id = 0;
  std::optional<std::string> token;
  Priority priority = Priority::kNormal;
  docpeek::Value rest;
};

constexpr std::array<std::string_view, 3> kMessages = {
    R"({"_id":1,"token":"s3cret","priority":"urgent"})",
    R"({"_id":2,"cause":{"$code":404}})",
    R"({"token":"stolen"})",
};

}  // namespace

template <>
struct docpeek::FieldOverrides<Request> {
  static constexpr std::tuple kList = {Field("_id", &Request::id).required(),
                                       UnknownKeys(&Request::rest)};
};

template <>
struct docpeek::EnumNames<Priority> {
  static constexpr std::array kList = {EnumName("normal", Priority::kNormal),
                                       EnumName("urgent", Priority::kUrgent)};
};

int main() {
  Request request;
  for (const std::string_view message : kMessages) {
    // Without reset_missing, the second request would have the first's token.
    const absl::Status status = docpeek::decode_json(
        message, request, {.reset_missing = true}, {.plain = true});
    if (!status.ok()) {
      std::cout << "refused: " << status.message() << '\n';
      continue;
    }
    const absl::StatusOr<std::string> text = docpeek::encode_json(request);
    if (!text.ok()) return 1;
    std::cout << *text << '\n';
  }
}
