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

namespace docpeek::internal {

namespace {

// An object that lies deeper, or has a longer name, stays JSON.
constexpr size_t kDeepestFlat = 24;
constexpr size_t kLongestPrefix = 1024;

constexpr Cause kTooManyNames{
    ErrorCode::kTooLarge,
    "the names of the flat columns would take more than 16 MiB",
    OptionId::kColumns};

bool is_empty(const AnyView& object) {
  const auto members = object.members();
  return members.begin() == members.end();
}

}  // namespace

Error Flattener::fill(const AnyView& record) {
  const Node& node = NodeAccess::node(record);
  if (roots_.empty() && !is_row(node)) return kNotRow.at(record.offset());
  columns_.begin_row(node);
  name_.clear();
  open_objects_.clear();
  const size_t paths = paths_.size();
  const size_t path_bytes = path_bytes_;
  const Error error = columns_.end_row(roots_.empty() ? put_members(record)
                                                      : put_roots(record));
  if (!error.ok()) {
    paths_.truncate(paths);
    path_bytes_ = path_bytes;
    lineages_.resize(std::min(lineages_.size(), columns_.names().size()));
  }
  return error;
}

Error Flattener::put_roots(const AnyView& record) {
  root_ = 0;
  for (AnyView value : projection_.find(record)) {
    const Path& path = roots_[root_].path;
    name_ = roots_[root_].name;
    Error error;
    if (std::ranges::any_of(path.steps(), is_each_element)) {
      error = formatter_.format_matches(record, path, scratch_);
      if (error.ok()) {
        error = columns_.put_text(name_, NodeAccess::node(record), scratch_);
      }
      if (error.ok()) error = note_column(record);
    } else {
      if (is_pattern(path)) {
        value = record;
        for (const Path::Step& step : path.steps()) {
          value = child_at(value, step);
        }
      }
      error = put(value);
    }
    if (!error.ok()) return error;
    ++root_;
  }
  return {};
}

// NOLINTNEXTLINE(misc-no-recursion): kDeepestFlat bounds it.
Error Flattener::put(const AnyView& value) {
  if (!value.ok() && !value.error().is_absent()) return value.error();
  const Node& node = NodeAccess::node(value);
  const bool opens = value.is_object() && is_row(node) &&
                     open_objects_.size() + 1 < kDeepestFlat &&
                     name_.size() <= kLongestPrefix;
  if (!value.ok() || value.is_null() || (opens && is_empty(value))) {
    columns_.put_gap(name_);
    return note_column(value);
  }
  if (!opens) {
    const Error error = columns_.put_value(name_, node);
    return error.ok() ? note_column(value) : error;
  }
  open_objects_.push_back(name_.size());
  name_ += '.';
  const Error error = put_members(value);
  open_objects_.pop_back();
  return error;
}

// NOLINTNEXTLINE(misc-no-recursion): as put().
Error Flattener::put_members(const AnyView& object) {
  const size_t prefix = name_.size();
  for (const auto [key, value] : object.members()) {
    if (!value.ok()) return value.error();
    name_.resize(prefix);
    Error error = append_name(key);
    if (error.ok()) error = put(value);
    if (!error.ok()) return error;
  }
  return {};
}

Error Flattener::note_column(const AnyView& value) {
  if (columns_.is_frozen() || lineages_.size() == columns_.names().size()) {
    return {};
  }
  std::vector<size_t>& lineage = lineages_.emplace_back(1, root_);
  const auto descend_to = [&](size_t size) {
    const size_t known = paths_.size();
    lineage.push_back(paths_.add(std::string_view(name_).substr(0, size)));
    if (paths_.size() > known) path_bytes_ += size;
  };
  std::ranges::for_each(open_objects_, descend_to);
  descend_to(name_.size());
  return path_bytes_ <= CsvWriter::kMaxWaitingBytes
             ? Error()
             : kTooManyNames.at(value.offset());
}

Error Flattener::append_name(const Key& key) {
  const Node& stored = NodeAccess::node(key);
  const Result<std::string_view> text =
      is_literal_text(stored.kind()) ? stored.bytes() : key.text(scratch_);
  if (!text) return text.error();
  name_ += *text;
  if (std::ranges::all_of(*text, [](char c) { return (c & 0x80) == 0; })) {
    return {};
  }
  // Bad UTF-8 in a key is an error where it is one in a value.
  std::string unused;
  return append_json(NodeAccess::wrap<AnyView>(stored), unused,
                     formatter_.for_containers())
      .error();
}

std::vector<size_t> Flattener::settle() {
  std::vector<bool> is_object(paths_.size());
  for (const std::vector<size_t>& lineage : lineages_) {
    for (size_t i = 1; i + 1 < lineage.size(); ++i) {
      is_object[lineage[i]] = true;
    }
  }
  std::vector<size_t> order;
  for (size_t column = 0; column < lineages_.size(); ++column) {
    if (columns_.has_value(column) || !is_object[lineages_[column].back()]) {
      order.push_back(column);
    }
  }
  std::ranges::sort(order, [this](size_t a, size_t b) {
    return std::ranges::lexicographical_compare(lineages_[a], lineages_[b]);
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
  for (const size_t column : order) {
    text += column < cells.size() ? cells[column] : ",";
  }
  return text;
}

}  // namespace docpeek::internal
