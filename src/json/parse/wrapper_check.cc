#include "src/json/parse/wrapper_check.h"

#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "docpeek/internal/lookup/walk.h"
#include "docpeek/internal/value/wrapper_reader.h"

namespace docpeek::internal {
namespace {

constexpr Cause kKeyAmongOthers = malformed(
    "the key belongs to an Extended JSON wrapper, which has no other keys");

// The Visitor behind check_wrappers().
class WrapperChecker {
 public:
  explicit WrapperChecker(bool lenient) { reader_.set_lenient(lenient); }

  bool has_old_spelling = false;

  Fault open(const Node& container) {
    if (!levels_.empty() && levels_.back() >= Role::kCodeWrapper) {
      levels_.push_back(levels_.back() == Role::kCodeWrapper ? Role::kDocument
                                                             : Role::kWrapper);
      return {};
    }
    const Node value = reader_.parse(container);
    if (!value.ok() && !levels_.empty()) return value.fault();
    if (!value.ok() || value.kind() == container.kind()) {
      levels_.push_back(levels_.empty() ? Role::kDocument : Role::kNested);
      return {};
    }
    has_old_spelling = has_old_spelling || reader_.was_old_spelling();
    levels_.push_back(value.kind() == Kind::kCodeWithScope ? Role::kCodeWrapper
                                                           : Role::kWrapper);
    return {};
  }

  // The parser has decoded each key, except one with a lone surrogate.
  Fault key(const Node& key) {
    const bool is_misplaced = levels_.back() == Role::kNested &&
                              WrapperReader::is_reserved_key(key.bytes());
    return {is_misplaced ? &kKeyAmongOthers : nullptr, key.start()};
  }

  static Fault scalar(const Node& /*value*/) { return {}; }
  void close(Kind /*container*/) { levels_.pop_back(); }

 private:
  enum class Role : uint8_t {
    kDocument,  // The top level or a scope, where any key may stand.
    kNested,
    kCodeWrapper,
    kWrapper,  // A well-formed wrapper, or a part of one.
  };

  WrapperReader reader_;
  absl::InlinedVector<Role, 32> levels_;
};

}  // namespace

CheckedWrappers check_wrappers(const Node& root, bool lenient) {
  WrapperChecker checker(lenient);
  const Error error = walk_as<Jsonb>(root, checker);
  return {error, checker.has_old_spelling};
}

}  // namespace docpeek::internal
