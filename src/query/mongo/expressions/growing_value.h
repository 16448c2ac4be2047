// GrowingValue: a value that a $reduce extends without copying it.

#ifndef DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_GROWING_VALUE_H_
#define DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_GROWING_VALUE_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>

#include "absl/container/flat_hash_set.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::mongo {

// Owns a value. An array, a set or text that has been extended is kept in
// pieces, and is put together only when it is read.
class GrowingValue {
 public:
  enum class Form : uint8_t { kWhole, kArray, kSet, kText };

  // What one turn of a $reduce does to the value. kWhole replaces it.
  struct Change {
    void clear() {
      form.reset();
      front.clear();
      back.clear();
    }

    std::optional<Form> form;  // None leaves it as it is.
    // Values as save() writes them, or for kText its bytes. A new whole value
    // is in `back`, which is empty if it is missing.
    std::string front;
    std::string back;
  };

  // Whether the value has the type that an extension of this form needs.
  bool can_grow_as(Form form) const;
  void apply(Change& change, Evaluation& run);

  // The result lasts until the next apply(), or as long as the run's values.
  Node read(Evaluation& run) const;

  // These read an array that is_in_elements(), in constant time.
  bool is_in_elements() const { return form_ == Form::kArray; }
  size_t count() const { return elements_.size(); }
  Node element(size_t index) const { return restore(elements_[index]); }
  bool contains(const Node& value, Evaluation& run);

 private:
  void take_apart(Form form, Evaluation& run);
  void add_element(const Node& element, bool is_at_front, Evaluation& run);

  Form form_ = Form::kWhole;
  std::string bytes_;  // For kWhole and kText, as in a Change.
  std::deque<std::string> elements_;
  size_t size_ = 0;  // Of the elements.
  // The order keys of the elements, for a set or once contains() has asked.
  std::optional<absl::flat_hash_set<std::string>> keys_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_GROWING_VALUE_H_
