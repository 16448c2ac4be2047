#include "src/csv/flattener.h"

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/pattern.h"
#include "src/core/lookup/pattern_steps.h"
#include "src/csv/flattener.h"

namespace docpeek::internal {

namespace {

// An object that lies deeper, or has a longer name, stays JSON.
constexpr size_t kDeepestFlat = 24;
constexpr size_t kLongestPrefix = 1024;
// KeyColumns::name_bytes() counts each name twice.
constexpr size_t kMaxNameBytes = 2 * CsvWriter::kMaxWaitingBytes;

constexpr Cause kTooManyNames{
    ErrorCode::kTooLarge,
    "the names of the flat columns would take more than 16 MiB",
    OptionId::kColumns};

}  // namespace

Error Flattener::fill(const AnyView& record) {
  const Node& node = NodeAccess::node(record);
  if (roots_.empty() && !is_row(node)) return kNotRow.at(record.offset());
  columns_.begin_row(node);
  name_.clear();
  return columns_.end_row(roots_.empty() ? put_members(record, 0)
                                         : put_roots(record));
}

Error Flattener::put_roots(const AnyView& record) {
  size_t position = 0;
  for (const AnyView value : projection_.find(record)) {
    const CsvColumn& root = roots_[position++];
    name_ = root.name;
    Error error;
    if (!is_pattern(root.path)) {
      error = put(value, record, 1);
    } else if (std::ranges::any_of(root.path.steps(), is_each_element)) {
      error = formatter_.format_matches(record, root.path, scratch_);
      if (error.ok())
        error = columns_.put_text(name_, NodeAccess::node(record), scratch_);
    } else {
      AnyView found = record;
      for (const Path::Step& step : root.path.steps())
        found = child_at(found, step);
      error = put(found, record, 1);
    }
    if (!error.ok()) return error;
  }
  return {};
}

// NOLINTNEXTLINE(misc-no-recursion): kDeepestFlat bounds it.
Error Flattener::put(const AnyView& value, const AnyView& parent,
                     size_t depth) {
  if (value.error().is_absent() || value.is_null())
    return columns_.put_gap(name_, NodeAccess::node(parent));
  if (!value.ok()) return value.error();
  const Node& node = NodeAccess::node(value);
  if (!value.is_object() || !is_row(node) || depth >= kDeepestFlat ||
      name_.size() > kLongestPrefix) {
    return columns_.put_value(name_, node);
  }
  return put_members(value, depth);
}

// NOLINTNEXTLINE(misc-no-recursion): as put().
Error Flattener::put_members(const AnyView& object, size_t depth) {
  const size_t prefix = name_.size();
  bool is_empty = true;
  for (const auto [key, value] : object.members()) {
    if (!value.ok()) return value.error();
    is_empty = false;
    name_.resize(prefix);
    if (depth > 0) name_ += '.';
    Error error = append_name(key);
    if (error.ok()) error = put(value, object, depth + 1);
    if (!error.ok()) return error;
    if (columns_.name_bytes() > kMaxNameBytes)
      return kTooManyNames.at(value.offset());
  }
  return is_empty && depth > 0
             ? columns_.put_gap(name_, NodeAccess::node(object))
             : Error();
}

Error Flattener::append_name(const Key& key) {
  const Node& stored = NodeAccess::node(key);
  const Result<std::string_view> text =
      is_literal_text(stored.kind()) ? stored.bytes() : key.text(scratch_);
  if (!text) return text.error();
  name_ += *text;
  if (std::ranges::all_of(*text, [](char c) { return (c & 0x80) == 0; }))
    return {};
  // Bad UTF-8 in a key is an error where it is one in a value.
  std::string unused;
  return append_json(NodeAccess::wrap<AnyView>(stored), unused,
                     formatter_.for_containers())
      .error();
}

std::vector<size_t> Flattener::settle() {
  // Each dotted prefix of a name has a number, in the order of first sight. 0
  // is the record.
  std::map<std::pair<size_t, std::string_view>, size_t> numbers;
  std::set<size_t> parents;
  const KeyIndex& names = columns_.names();
  std::vector<std::vector<size_t>> prefixes(names.size());
  for (size_t column = 0; column < names.size(); ++column) {
    std::string_view rest = names[column];
    for (size_t number = 0, dot = 0; dot != std::string_view::npos;
         rest.remove_prefix(dot + 1)) {
      dot = prefixes[column].size() < kDeepestFlat ? rest.find('.')
                                                   : std::string_view::npos;
      parents.insert(number);
      number =
          numbers.try_emplace({number, rest.substr(0, dot)}, numbers.size() + 1)
              .first->second;
      prefixes[column].push_back(number);
    }
  }
  std::vector<size_t> order;
  for (size_t column = 0; column < names.size(); ++column) {
    if (columns_.has_value(column) ||
        !parents.contains(prefixes[column].back()))
      order.push_back(column);
  }
  std::ranges::sort(order, [&](size_t a, size_t b) {
    return std::ranges::lexicographical_compare(prefixes[a], prefixes[b]);
  });
  columns_.rearrange(order);
  return order;
}

std::string rearranged(std::string_view row, std::span<const size_t> order) {
  std::vector<std::string_view> cells;
  bool is_quoted = false;
  for (size_t begin = 0, i = 0; i < row.size(); ++i) {
    if (row[i] == '"') is_quoted = !is_quoted;
    if (row[i] != ',' || is_quoted) continue;
    cells.push_back(row.substr(begin, i + 1 - begin));
    begin = i + 1;
  }
  std::string text;
  for (const size_t column : order)
    text += column < cells.size() ? cells[column] : ",";
  return text;
}

}  // namespace docpeek::internal
