// The Expander that parses JSON text into a binary format, a row for a record.

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/lookup/short_path.h"
#include "docpeek/io.h"
#include "docpeek/validate.h"
#include "src/io/expand/expander.h"
#include "src/io/sources/json_texts.h"
#include "src/json/parse/converter.h"

namespace docpeek::internal::io {
namespace {

constexpr Cause kBadJson{ErrorCode::kMalformed, "the JSON text is not valid"};

class JsonExpander final : public Expander, private Rows {
 public:
  explicit JsonExpander(const InputOptions& options) : options_(options) {}

  absl::Status expand(const BatchData& batch, const Rows& input,
                      UseRows use) override {
    ABSL_ASSERT(input.views.data() == batch.records.data());
    texts_ = batch.details().texts();
    if (texts_ == nullptr || texts_->all().empty()) return use(input);
    batch_ = &batch;
    input_ = &input;
    absl::Status status = parse_texts();
    // A thread does not keep the buffers that one large record has grown.
    if (batch.size > kMaxKeptInput) converter_.reset();
    if (status.ok()) status = use(*this);
    if (parsed_.capacity() > kMaxKeptOutput) std::string().swap(parsed_);
    return status;
  }

 private:
  using Text = JsonTexts::Text;

  static constexpr size_t kMaxKeptInput = 16 * BatchData::kMaxBytes;
  static constexpr size_t kMaxKeptOutput = 8 * BatchData::kMaxBytes;

  bool is_from_text(size_t i) const override {
    return texts_->find(i) != nullptr;
  }

  absl::Status describe(size_t i, const Error& error) const override {
    const Text* const text = texts_->find(i);
    if (text == nullptr) return input_->describe(i, error);
    absl::Status status = batch_->details().check_format(i, rows_[i], error);
    if (!status.ok()) return status;
    if (const auto failed = errors_.find(i); failed != errors_.end()) {
      return failed->second;
    }
    return json_error(error, texts_->position_of(*text),
                      short_path(path_at(rows_[i], error.offset)));
  }

  // Returns the bytes of one text, which last until the next call.
  absl::StatusOr<std::string_view> parse(JsonConverter& converter,
                                         const Text& text) const {
    const auto position = [&] { return texts_->position_of(text); };
    if (text.fault == nullptr) {
      return converter.convert(text.text, position, text.kept);
    }
    return with_prefix(position().to_string(),
                       argument_error(text.fault->at(0)));
  }

  // Fails only for a lack of memory, which must not pass for a bad record.
  absl::Status parse_texts() {
    if (!converter_) {
      converter_.emplace(
          options_.json_as,
          FromJsonOptions{options_.lenient,
                          {options_.json_mode, options_.invalid_utf8}});
    }
    JsonConverter& converter = *converter_;
    const std::span<const Text> texts = texts_->all();
    parsed_.clear();
    sizes_.clear();
    errors_.clear();
    for (const Text& text : texts) {
      if (!text.jsonb.empty()) continue;
      const absl::StatusOr<std::string_view> bytes = parse(converter, text);
      if (!bytes.ok()) {
        if (bytes.status() == JsonConverter::out_of_memory()) {
          return batch_->name_record(text.index, bytes.status());
        }
        errors_[text.index] = bytes.status();
      }
      parsed_ += bytes.value_or("");
      sizes_.push_back(bytes.ok() ? bytes->size() : 0);
    }
    // The views are made only now, because appending may have moved `parsed_`.
    if (texts.size() == input_->views.size()) {
      rows_.resize(texts.size());
    } else {
      rows_.assign(input_->views.begin(), input_->views.end());
    }
    std::string_view rest = parsed_;
    auto next_size = sizes_.begin();
    for (const Text& text : texts) {
      if (!text.jsonb.empty()) {
        rows_[text.index] = AnyView(Format::kJsonb, text.jsonb);
        continue;
      }
      const size_t size = *next_size++;
      rows_[text.index] =
          size > 0 ? AnyView(converter.format(), rest.substr(0, size))
                   : failed_record(kBadJson, text.offset);
      rest.remove_prefix(size);
    }
    views = rows_;
    return absl::OkStatus();
  }

  const InputOptions& options_;
  std::optional<JsonConverter> converter_;  // Made for the first text.
  // These three are valid during expand().
  const BatchData* batch_ = nullptr;
  const Rows* input_ = nullptr;
  const JsonTexts* texts_ = nullptr;

  std::vector<AnyView> rows_;
  // The bytes of the texts that were parsed here, back to back.
  std::string parsed_;
  std::vector<size_t> sizes_;  // For each of those; 0 after an error.
  std::map<size_t, absl::Status> errors_;  // By the record's index.
};

}  // namespace

std::unique_ptr<Expander> json_expander(const InputOptions& options) {
  return std::make_unique<JsonExpander>(options);
}

}  // namespace docpeek::internal::io
