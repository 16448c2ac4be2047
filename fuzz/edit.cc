// An Edit gives what the same changes give through a Value, and a Value writes
// back what it read. On damaged input, neither does any harm.

#include "docpeek/edit.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/value.h"
#include "fuzz/target.h"
#include "tests/support/generate.h"

namespace docpeek::fuzz::edit_target {
namespace {

enum class Action : uint8_t { kSet, kInsert, kRemove, kAppend };

// An input begins with this many changes, of three bytes each.
constexpr size_t kChanges = 4;
constexpr size_t kHeadSize = 3 * kChanges;

// Makes up to three steps, from three bits each. The top three may add "-".
Path path_from(unsigned bits) {
  static constexpr std::array<const char*, 8> kKeys = {
      "a", "b", "c", "0", "1", "2", "value", nullptr};
  const bool ends_in_dash = bits >> 13 == 7;
  std::vector<Path::Step> steps;
  for (; steps.size() < 3 && kKeys[bits % 8] != nullptr; bits /= 8) {
    steps.push_back(Path::Step::either(kKeys[bits % 8]));
  }
  if (ends_in_dash) steps.push_back(Path::Step::either("-"));
  return Path(steps);
}

Value value_from(unsigned choice) {
  const std::array<Value, 12> values = {nullptr,
                                        7,
                                        0.1,
                                        true,
                                        std::string(300, 'x'),
                                        Value::array({1, 2}),
                                        Value::object({{"a", Value::array()}}),
                                        ObjectId(),
                                        -1.5F,
                                        65504,
                                        int64_t{1} << 40,
                                        0x1p-24};
  return values[choice % values.size()];
}

// Returns the child that `step` selects, or null.
Value* child_of(Value& parent, const Path::Step& step) {
  if (!parent.is_array()) return parent.find(step.key);
  return step.index && *step.index < parent.size() ? &parent[*step.index]
                                                   : nullptr;
}

void remove_from(Value& root, std::span<const Path::Step> steps) {
  Value* parent = &root;
  for (const Path::Step& step : steps.first(steps.size() - 1)) {
    parent = child_of(*parent, step);
    if (parent == nullptr) return;
  }
  parent->erase(steps.back().key);
  if (steps.back().index) parent->erase(*steps.back().index);
}

// The plain twin of one change. Returns whether it is allowed.
bool change(Value& root, Action action, std::span<const Path::Step> steps,
            const Value& value) {
  if (steps.empty() &&
      (action == Action::kInsert || action == Action::kRemove)) {
    return false;
  }
  if (action == Action::kRemove) {
    remove_from(root, steps);
    return true;
  }
  Value* place = &root;
  bool is_new = false;
  for (const Path::Step& step : steps) {
    if (action == Action::kInsert && &step == &steps.back() &&
        place->is_array() && step.index) {
      place->insert(*step.index, value);
      return place->ok();
    }
    if (step.key == "-" && place->is_array()) {
      place->push_back(value);
      return action != Action::kAppend;
    }
    Value* const child = child_of(*place, step);
    is_new = child == nullptr;
    if (is_new && !place->is_object()) return false;
    place = is_new ? &((*place)[step.key] = Value::object()) : child;
  }
  if (action != Action::kAppend) {
    *place = value;
    return is_new || action == Action::kSet;
  }
  if (is_new) *place = Value::array();
  if (!place->is_array()) return false;
  place->push_back(value);
  return true;
}

absl::StatusOr<std::string> write(Format format, const Value& tree) {
  std::string bytes;
  absl::Status status = AnyWriter(format, bytes, {.mode = JsonMode::kCanonical})
                            .value(tree)
                            .finish();
  if (!status.ok()) return status;
  return bytes;
}

// Setting a number to its own value, given as another type, changes no type.
void check_types_stay(AnyView doc, const Value& tree) {
  Edit edit;
  std::vector<std::string_view> keys;
  for (const auto& [key, value] : tree.members()) {
    const Result<int64_t> number = value.get<int64_t>();
    // Zero has a sign as a float, and a decimal128 has several spellings.
    if (tree.find(key) == &value && number && *number != 0 &&
        (value.is_integer() ||
         (value.is_float() && doc.format() != Format::kJsonb))) {
      edit.set(Path({Path::Step::member(key)}), *number);
      keys.push_back(key);
    }
  }
  const std::string edited = edit.apply(doc).value();
  const ToJsonOptions canonical = {.mode = JsonMode::kCanonical};
  for (const std::string_view key : keys) {
    const AnyView now = AnyView(doc.format(), edited)[key];
    FUZZ_CHECK(to_json(now, canonical) == to_json(doc[key], canonical));
  }
}

// Reading through [] what cannot exist changes nothing.
void check_reads(const Value& tree) {
  Value read = tree;
  FUZZ_CHECK(!read[read.size()]["a"].ok());
  for (auto& [key, value] : read.members()) {
    FUZZ_CHECK(!value[value.size()].ok());
    FUZZ_CHECK(value.is_object() || value.is_null() || !value["a"].ok());
  }
  FUZZ_CHECK(read == tree);
}

void run(Format format, std::string_view input) {
  if (input.size() < kHeadSize) return;
  const AnyView doc(format, input.substr(kHeadSize));
  Value tree = doc;
  const bool is_sound =
      validate(doc, {.max_depth = kMaxDepth / 2}) && tree.ok();
  if (is_sound) {
    const std::string again = write(format, tree).value();
    FUZZ_CHECK(tree == doc && Value(tree) == AnyView(format, again));
    check_types_stay(doc, tree);
    check_reads(tree);
  }

  Edit edit;
  bool is_allowed = true;
  for (size_t i = 0; i < kHeadSize && input[i] != 0; i += 3) {
    const auto choice = static_cast<uint8_t>(input[i]);
    const Path path =
        path_from(static_cast<uint8_t>(input[i + 1]) |
                  unsigned{static_cast<uint8_t>(input[i + 2])} << 8);
    const auto action = static_cast<Action>(choice % 4);
    const Value value = value_from(choice / 4U);
    if (action == Action::kSet) edit.set(path, value);
    if (action == Action::kInsert) edit.insert(path, value);
    if (action == Action::kRemove) edit.remove(path);
    if (action == Action::kAppend) edit.append(path, value);
    is_allowed = is_allowed && change(tree, action, path.steps(), value);
  }
  const absl::StatusOr<std::string> edited = edit.apply(doc);
  // Without its other members, an object with a $ key may become a wrapper.
  if (!is_sound ||
      (format != Format::kBson &&
       input.find_first_of("$\\", kHeadSize) != std::string_view::npos)) {
    return;
  }
  // BSON's root must be an object, and BEVE's integer keys stay integers.
  if (!edited.ok()) {
    FUZZ_CHECK(!is_allowed || !write(format, tree).ok() ||
               edited.status().message().find("key type") !=
                   std::string_view::npos);
    return;
  }
  FUZZ_CHECK(is_allowed && validate(AnyView(format, *edited)) &&
             tree == AnyView(format, *edited));
}

Seeds seeds(Format format) {
  Seeds all;
  test::Generator random(5);
  for (int i = 0; i < 400; ++i) {
    std::string head(kHeadSize, '\0');
    for (size_t at = 0, size = 3 * (1 + random.below(kChanges)); at < size;
         ++at) {
      // The high bits often end the path, since a long one seldom fits.
      head[at] = static_cast<char>(
          random.below(256) | (at % 3 == 1 && random.below(3) != 0 ? 0xC0 : 0) |
          (at % 3 == 2 ? 1 : 0));
    }
    all.push_back(head + random.document(format));
  }
  return all;
}

const Register edits("edit", run, seeds);

}  // namespace
}  // namespace docpeek::fuzz::edit_target
