// Makes the compiler say, in one sentence, why it cannot print a view.

#ifndef DOCPEEK_INTERNAL_BASE_NEEDS_TO_JSON_H_
#define DOCPEEK_INTERNAL_BASE_NEEDS_TO_JSON_H_

#include <cstddef>

namespace docpeek {

template <class F>
class View;

namespace internal {

// Text as a template argument, which GCC spells out when it names the type.
// NOLINTBEGIN(*-avoid-c-arrays)
template <size_t N>
struct Sentence {
  char words[N];
};
// NOLINTEND(*-avoid-c-arrays)

#define DOCPEEK_NEEDS_TO_JSON "to print a view, include docpeek/to_json.h"

// A parameter type that a view matches, but cannot be converted to. A deleted
// operator<< would have Clang list every other one. A static_assert would break
// code that only asks whether a view prints, as GoogleTest does.
template <Sentence =
              Sentence<sizeof(DOCPEEK_NEEDS_TO_JSON)>{DOCPEEK_NEEDS_TO_JSON}>
struct NeedsToJson {
  // NOLINTBEGIN(google-explicit-constructor)
  template <class F>
#ifdef __clang__
  __attribute__((unavailable(DOCPEEK_NEEDS_TO_JSON))) NeedsToJson(
      const View<F>& view);
#else
  NeedsToJson(const View<F>& view) = delete;
#endif
  // NOLINTEND(google-explicit-constructor)
};

#undef DOCPEEK_NEEDS_TO_JSON

}  // namespace internal
}  // namespace docpeek

#endif  // DOCPEEK_INTERNAL_BASE_NEEDS_TO_JSON_H_
