#include "src/cli/scan.h"

#include <cstddef>
#include <optional>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/records.h"
#include "src/cli/detect.h"
#include "src/cli/input.h"
#include "src/cli/lost_pages.h"

namespace docpeek::cli {
namespace {

class Scanner {
 public:
  Scanner(const std::string& file, Handler& handler, Output& output)
      : progress_{.file = file, .format = std::nullopt},
        handler_(handler),
        output_(output) {}

  absl::Status run(std::optional<Format> format) {
    if (absl::Status status = input_.open(progress_.file); !status.ok()) {
      return status;
    }
    output_.set_source(&input_);
    const absl::Cleanup forget = [this] { output_.set_source(nullptr); };
    if (!format) format = format_by_extension(progress_.file);
    if (!format) {
      const absl::StatusOr<std::optional<Format>> detected =
          format_by_content(input_);
      if (!detected.ok()) return detected.status();
      format = *detected;
    }
    progress_.format = format;
    absl::Status status = format ? read_all(*format) : absl::OkStatus();
    handler_.end_of_file(
        progress_, status.ok() && input_.complete() && input_.window().empty());
    return status;
  }

 private:
  bool stopped() const {
    return broken_ || lost_a_page() || handler_.done() ||
           !output_.status().ok();
  }

  absl::Status read_all(Format format) {
    while (true) {
      const Error error = internal::dispatch(
          format, [&]<class F>(F) { return read_window<F>(); });
      output_.flush();
      if (absl::Status status = input_.intact(); !status.ok()) return status;
      if (!error.ok()) return describe(error);
      if (input_.complete() || stopped()) return absl::OkStatus();
      if (absl::Status status = input_.extend(); !status.ok()) return status;
    }
  }

  // Handles the window's whole records, and leaves an unfinished one in it.
  template <class F>
  Error read_window() {
    for (const View<F> record : Records<F>(input_.window(), input_.offset())) {
      if (stopped() || (record.error().code == ErrorCode::kTruncated &&
                        !input_.complete())) {
        return {};
      }
      ++progress_.records;
      if (!record.ok()) {
        broken_ = true;
        const internal::Reader rest(input_.window());
        const auto opened =
            internal::Navigator<F>::open_document(internal::Cursor::over(
                rest, {rest.pos(), input_.offset()}, F::kFormat));
        return handler_.broken(record.error(),
                               internal::NodeAccess::wrap<AnyView>(opened),
                               progress_);
      }
      const Error error = handler_.record(record, progress_);
      if (!error.ok()) return error;
      input_.consume(end_offset(record) - input_.offset());
    }
    input_.consume(input_.window().size());
    return {};
  }

  absl::Status describe(const Error& error) const {
    return absl::DataLossError(
        absl::StrCat("record ", progress_.records, ": ", error.message(),
                     error.code == ErrorCode::kInvalidUtf8
                         ? " (--invalid-utf8 replace prints it)"
                         : ""));
  }

  Progress progress_;
  bool broken_ = false;
  Input input_;
  Handler& handler_;
  Output& output_;
};

}  // namespace

absl::Status scan(const std::string& file, std::optional<Format> format,
                  Handler& handler, Output& output) {
  absl::Status status = Scanner(file, handler, output).run(format);
  if (status.ok()) return status;
  return {status.code(),
          absl::StrCat(display_name(file), ": ", status.message())};
}

}  // namespace docpeek::cli
