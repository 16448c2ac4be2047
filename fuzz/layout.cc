// A Layout finds the members that a plain scan finds, with each kind of vectors
// that this CPU has. The input's records come again and again, in an order that
// makes the layout study them anew.

#include "docpeek/internal/lookup/layout.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "docpeek/from_json.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::layout_target {
namespace {

using internal::Cursor;
using internal::Layout;
using internal::Node;
using internal::Vectors;

// Where each wanted value is, with its tag and key, and last where the scan
// ends.
using Finds = std::vector<std::tuple<const char*, uint8_t, size_t>>;

template <class F>
bool take(Cursor& cursor, size_t key, Finds& finds) {
  const Node value = F::read_value(cursor);
  finds.emplace_back(value.begin, value.tag(), key);
  return value.ok() && !internal::move_past<F>(cursor, value);
}

template <class F>
void scan_plainly(Cursor cursor, const std::vector<std::string>& keys,
                  Finds& finds) {
  while (F::advance(cursor)) {
    const Node key = F::read_key(cursor);
    if (!internal::is_literal_text(key.kind())) break;
    const auto index = static_cast<size_t>(
        std::ranges::find(keys, key.bytes()) - keys.begin());
    if (index < keys.size()) {
      if (!take<F>(cursor, index, finds)) return;
    } else if (F::skip_value(cursor)) {
      break;
    }
  }
  finds.emplace_back(cursor.in.pos(), 0, static_cast<size_t>(cursor.left));
}

template <class F>
Finds replay(Layout& layout, const Node& object,
             const std::vector<std::string>& keys) {
  Finds finds;
  Cursor cursor = F::enter(object);
  for (uint32_t key = layout.first<F>(object, cursor); key != Layout::kStopped;
       key = layout.next<F>(object, cursor)) {
    if (!take<F>(cursor, key, finds)) return finds;
  }
  scan_plainly<F>(cursor, keys, finds);
  return finds;
}

// Returns the last key of `object`, and some of the others.
std::vector<std::string> some_keys(const AnyView& object, size_t choices) {
  std::vector<std::string> keys;
  bool replaces = false;
  for (const auto& member : object.members()) {
    const std::string key = member.key.get<std::string>().value_or("");
    if (std::ranges::count(keys, key) > 0) continue;
    if (replaces) keys.pop_back();
    keys.push_back(key);
    replaces = choices % 3 != 0;
    choices = choices / 3 + key.size();
  }
  return keys;
}

template <class F>
void run_as(std::string_view input) {
  // Each has its own buffer, and may be damaged.
  std::deque<ExactBytes> copies;
  std::vector<Node> objects;
  for (const View<F> record : Records<F>(input)) {
    const ExactBytes& copy = copies.emplace_back(
        input.substr(std::min(record.offset(), input.size()),
                     record.byte_size().value_or(input.size())));
    const Node root = internal::NodeAccess::node(View<F>(copy.view()));
    if (root.kind() == internal::Kind::kObject) objects.push_back(root);
  }
  if (objects.empty()) return;
  const std::vector<std::string> keys =
      some_keys(internal::NodeAccess::wrap<AnyView>(objects[0]), input.size());
  std::vector<Finds> expected(objects.size());
  for (size_t i = 0; i < objects.size(); ++i) {
    scan_plainly<F>(F::enter(objects[i]), keys, expected[i]);
  }
  const size_t kinds = static_cast<size_t>(internal::widest_vectors()) + 1;
  Layout layout(keys, static_cast<Vectors>(input.size() % kinds));
  const size_t rounds = objects.size() == 1 ? 2 : 400;
  for (size_t round = 0; round < rounds; ++round) {
    const size_t i = (round + round / 7) % objects.size();
    FUZZ_CHECK(replay<F>(layout, objects[i], keys) == expected[i]);
  }
}

void run(Format format, std::string_view input) {
  internal::dispatch(format, [&]<class F>(F) { run_as<F>(input); });
}

Seeds seeds(Format format) {
  const std::string key(70, 'k');
  const std::vector<std::string> texts = {
      R"({"id":1,"s":"ab","o":{"x":1.5,"y":"z"},"n":null,")" + key +
          R"(":"v","a":[1,2],"z":true})",
      R"({"id":2,"s":"abc","o":{"x":1.5,"y":"z"},"n":7,")" + key +
          R"(":"w","a":[1,2],"z":"t"})",
      R"({"id":3,"extra":{},"o":{"x":2.5,"y":"zz"},")" + key +
          R"(":0,"z":false,"z":1})",
      R"({"type":"other","z":[],"s":"ab","id":4})", R"({"z":1})"};
  Seeds all;
  // The sizes choose the keys and the vectors.
  for (std::string padding; padding.size() < 9; padding += 'p') {
    std::string& seed = all.emplace_back();
    for (const std::string& text : texts) {
      seed += from_json(format, text).value();
    }
    seed += from_json(format, R"({"s":")" + padding + R"("})").value();
  }
  return all;
}

const Register layout("layout", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::layout_target
