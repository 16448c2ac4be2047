// A format's quick ways to read a key or a value agree with its plain ones,
// wherever in the bytes a member is taken to begin.

#include <cstddef>
#include <string_view>
#include <utility>

#include "fuzz/target.h"

namespace docpeek::fuzz::twins_target {
namespace {

using internal::Cursor;
using internal::Kind;
using internal::Node;

bool is_same_node(const Node& a, const Node& b) {
  return a.kind() == b.kind() && a.tag() == b.tag() && a.head() == b.head() &&
         a.framing() == b.framing() && a.begin == b.begin && a.end == b.end;
}

template <class F, Kind K>
void check_read_if(const Cursor& before) {
  Cursor quick = before;
  Node found{};
  if (!F::template read_if<K>(quick, found)) {
    FUZZ_CHECK(quick.in.pos() == before.in.pos());
    return;
  }
  Cursor plain = before;
  FUZZ_CHECK(is_same_node(found, F::read_value(plain)));
  FUZZ_CHECK(quick.in.pos() == plain.in.pos());
}

template <class F>
void check_value(const Cursor& before) {
  [&]<size_t... I>(std::index_sequence<I...>) {
    (check_read_if<F, F::kCommonKinds[I]>(before), ...);
  }(std::make_index_sequence<F::kCommonKinds.size()>());

  Cursor plain = before;
  const Node value = F::read_value(plain);
  const bool is_read = value.ok() && !internal::move_past<F>(plain, value);
  Cursor quick = before;
  const bool is_skipped = !F::skip_value(quick);
  if (is_read) FUZZ_CHECK(is_skipped && quick.in.pos() == plain.in.pos());
  // Only reading BSON checks more than the framing.
  if (is_skipped) FUZZ_CHECK(is_read || F::kFormat == Format::kBson);
}

template <class F>
void check_member(Cursor before) {
  if (!F::advance(before)) return;
  Cursor plain = before;
  const Node key = F::read_key(plain);
  const std::string_view text = key.ok() ? key.bytes() : "a";
  for (const std::string_view guess : {text, text.substr(0, text.size() / 2)}) {
    Cursor quick = before;
    if (F::skip_key_if(quick, guess)) {
      FUZZ_CHECK(internal::is_literal_text(key.kind()) && guess == text);
      FUZZ_CHECK(quick.in.pos() == plain.in.pos());
    } else {
      FUZZ_CHECK(quick.in.pos() == before.in.pos());
    }
  }
  if (key.ok()) check_value<F>(plain);
}

void run(Format format, std::string_view bytes) {
  constexpr size_t kMaxStarts = 64;
  for (size_t start = 0; start < bytes.size() && start < kMaxStarts; ++start) {
    Cursor cursor = internal::cursor_at(bytes, start, format);
    cursor.kind = Kind::kObject;
    cursor.left = 1;
    internal::dispatch(format, [&]<class F>(F) { check_member<F>(cursor); });
  }
}

const Register twins("twins", run, documents);

}  // namespace
}  // namespace docpeek::fuzz::twins_target
