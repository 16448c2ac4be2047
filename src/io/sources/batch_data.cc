#include "src/io/sources/batch_data.h"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/validate.h"
#include "src/io/detect/intruder.h"
#include "src/io/sources/framing.h"

namespace docpeek::internal::io {
namespace {

constexpr Cause kBadJson{ErrorCode::kMalformed, "the JSON text is not valid"};

// Returns the error for a blob that is a sound object or array of another
// format than it was read in, and otherwise OK.
absl::Status check_format_of_blob(std::string_view blob) {
  absl::Status status;
  for (const Format format : kAllFormats) {
    const AnyView value(format, blob);
    if ((value.is_object() || value.is_array()) &&
        validate_except_utf8(value)) {
      const std::string name(to_string(format));
      status.Update(with_hint(absl::DataLossError("the blob holds " + name),
                              {OptionId::kFormat, {name}}));
    }
  }
  return status;
}

}  // namespace

AnyView failed_record(const Cause& cause, size_t offset) {
  const char* const nowhere = "";
  return NodeAccess::wrap<AnyView>(
      Node::of_fault({nowhere, offset}, Format(), {&cause, nowhere}));
}

void BatchData::clear() {
  records.clear();
  texts.clear();
  notice.reset();
  blobs.clear();
  rowids.clear();
  parse_errors_.clear();
  collection.clear();
  ends_collection = is_void = false;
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

absl::Status BatchData::parse_texts(JsonConverter& converter) {
  parsed_.clear();
  parsed_sizes_.clear();
  for (const Text& text : texts) {
    const absl::StatusOr<std::string_view> bytes =
        text.fault != nullptr
            ? with_prefix(position_of(text).to_string(),
                          argument_error(text.fault->at(0)))
            : converter.convert(text.text, [&] { return position_of(text); });
    if (!bytes.ok()) {
      if (bytes.status() == JsonConverter::out_of_memory()) {
        return name_record(text.index, bytes.status());
      }
      parse_errors_[text.index] = bytes.status();
    }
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
  return absl::OkStatus();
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

absl::Status BatchData::describe(size_t index, const Error& error) const {
  if (const auto parsed = parse_errors_.find(index);
      parsed != parse_errors_.end()) {
    return parsed->second;
  }
  if (const Text* const text = text_of(index)) {
    return json_error(error, position_of(*text),
                      short_path(path_at(records[index], error.offset)));
  }
  const AnyView record = records[index];
  absl::Status status = status_with_path(record, error);
  if (are_rows || !record.ok() || record.format() != Format::kBson ||
      error.code != ErrorCode::kMalformed || validate_except_utf8(record)) {
    return status;
  }
  // A length may lead to a zero by chance, so the framing may be broken too.
  return offer_recovery(with_suffix(
      status, describe_intruder_inside(record.raw()->payload,
                                       error.offset - record.offset(),
                                       record.offset())));
}

absl::Status BatchData::explain(size_t index, const Error& error) const {
  absl::Status status;
  if (are_rows && error.code != ErrorCode::kTooLarge &&
      !validate_except_utf8(records[index])) {
    status = check_format_of_blob(blobs[index]);
  }
  if (status.ok()) status = describe(index, error);
  return name_record(index, status);
}

absl::Status BatchData::name_record(size_t index,
                                    const absl::Status& error) const {
  std::string record =
      absl::StrCat(are_rows ? "row " : "record ", first_number + index);
  if (!rowids.empty()) absl::StrAppend(&record, " (rowid ", rowids[index], ")");
  return with_prefix(input_name,
                     with_prefix(collection, with_prefix(record, error)));
}

}  // namespace docpeek::internal::io
