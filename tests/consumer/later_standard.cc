// Compiles only as C++23 or later, and checks that a Result converts to
// std::expected.

#include <expected>
#include <string>

#include "docpeek/docpeek.h"

static_assert(__cplusplus > 202002L);

template <class T>
using Expected = std::expected<T, docpeek::Error>;

template <class T>
bool converts(T value) {
  constexpr docpeek::Error kDamage{docpeek::ErrorCode::kMalformed, 7};
  const docpeek::Result<T> good = value;
  const Expected<T> copied = good;
  const Expected<T> named(docpeek::Result<T>{kDamage});
  Expected<T> assigned = docpeek::Result<T>(value);
  const bool was_right = assigned == value;
  assigned = docpeek::Result<T>(kDamage);
  return copied == value && named == std::unexpected(kDamage) && was_right &&
         assigned == named;
}

int main() {
  const docpeek::BsonView none;
  const Expected<void> done = docpeek::Result<void>();
  const Expected<void> failed = docpeek::validate(none);
  const bool is_right = converts(3) && converts(false) &&
                        converts(std::string("text")) && done && !failed;
  return is_right ? 0 : 1;
}
