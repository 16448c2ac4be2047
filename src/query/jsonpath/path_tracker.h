// Builds the normalized paths (RFC 9535) that a query reports with its matches.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_PATH_TRACKER_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_PATH_TRACKER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/internal/value/text.h"
#include "docpeek/key.h"
#include "src/query/jsonpath/budget_meter.h"

namespace docpeek::internal::query {

// Holds the path to the value that a run has reached, such as $['a'][0]. If it
// is made with `is_on` false, its text stays empty and adding a step does
// nothing, so a run that needs no paths does not pay for them.
class PathTracker {
 public:
  PathTracker(bool is_on, BudgetMeter& meter)
      : text_(is_on ? "$" : ""), meter_(meter) {}

  std::string_view text() const { return text_; }

  // Returns a mark for the current path. return_to() drops the steps added
  // since.
  size_t mark() const { return text_.size(); }
  void return_to(size_t mark) {
    if (is_on()) text_.resize(mark);
  }

  void add_index(uint64_t index) {
    if (is_on()) text_ += "[" + std::to_string(index) + "]";
  }

  void add_name(std::string_view name) {
    if (is_on() && meter_.spend_bytes(name.size())) {
      text_ += "[" + quote(name, '\'') + "]";
    }
  }

  void add_key(const Node& key) {
    if (!is_on()) return;
    const Result<std::string> name =
        NodeAccess::wrap<Key>(key).get<std::string>();
    if (name) {
      add_name(*name);
    } else {
      meter_.fail(name.error());
    }
  }

 private:
  bool is_on() const { return !text_.empty(); }

  std::string text_;
  BudgetMeter& meter_;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_PATH_TRACKER_H_
