#include "src/io/sources/batch_data.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/validate.h"

namespace docpeek::internal::io {
namespace {

constexpr Cause kBadJson{ErrorCode::kMalformed, "the JSON text is not valid"};

}  // namespace

AnyView failed_record(const Cause& cause, size_t offset) {
  const char* const nowhere = "";
  return NodeAccess::wrap<AnyView>(
      Node::of_fault({nowhere, offset}, Format(), {&cause, nowhere}));
}

void BatchData::clear() {
  records.clear();
  texts.clear();
  rowids.clear();
  parse_errors_.clear();
  collection.clear();
  size = 0;
  keep_alive = nullptr;
  watch = nullptr;
  text_start = counted_to_ = nullptr;
  if (parsed_.capacity() > 8 * kMostBytes) std::string().swap(parsed_);
}

void BatchData::take(Window& window, size_t bytes) {
  window.consume(bytes);
  size = bytes;
  keep_alive = window.retain(bytes);
  watch = window.watch();
}

void BatchData::parse_texts(JsonConverter& converter) {
  parsed_.clear();
  parsed_sizes_.clear();
  for (const Text& text : texts) {
    const absl::StatusOr<std::string_view> bytes =
        converter.convert(text.text, [&] { return position_of(text); });
    if (!bytes.ok()) parse_errors_[text.index] = bytes.status();
    parsed_ += bytes.value_or("");
    parsed_sizes_.push_back(bytes.ok() ? bytes->size() : 0);
  }
  // The views are made only now, because appending may have moved `parsed_`.
  std::string_view rest = parsed_;
  for (size_t i = 0; i < texts.size(); ++i) {
    const size_t bytes = parsed_sizes_[i];
    records[texts[i].index] =
        bytes > 0 ? AnyView(converter.format(), rest.substr(0, bytes))
                  : failed_record(kBadJson, texts[i].offset);
    rest.remove_prefix(bytes);
  }
}

const BatchData::Text* BatchData::text_of(size_t index) const {
  const auto text = std::ranges::lower_bound(texts, index, {}, &Text::index);
  return text != texts.end() && text->index == index ? &*text : nullptr;
}

TextPosition BatchData::position_of(const Text& text) const {
  if (text_start == nullptr) return {};
  if (counted_to_ == nullptr || counted_to_ > text.text.data()) {
    counted_to_ = text_start;
    counted_position_ = text_position;
  }
  counted_position_ = counted_position_.after({counted_to_, text.text.data()});
  counted_to_ = text.text.data();
  return counted_position_;
}

absl::Status BatchData::explain(size_t index, const Error& error) const {
  absl::Status status;
  if (const auto parsed = parse_errors_.find(index);
      parsed != parse_errors_.end()) {
    status = parsed->second;
  } else if (const Text* const text = text_of(index)) {
    status = json_error(error, position_of(*text),
                        short_path(path_at(records[index], error.offset)));
  } else {
    status = status_with_path(records[index], error);
  }
  std::string record =
      absl::StrCat(are_rows ? "row " : "record ", first_number + index);
  if (!rowids.empty()) absl::StrAppend(&record, " (rowid ", rowids[index], ")");
  return with_prefix(input_name,
                     with_prefix(collection, with_prefix(record, status)));
}

}  // namespace docpeek::internal::io
