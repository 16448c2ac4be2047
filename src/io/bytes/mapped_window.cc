// A window on a mapped file, which gives its pages back behind the scan.

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "src/io/bytes/window.h"
#include "src/platform/file.h"
#include "src/platform/lost_pages.h"
#include "src/platform/mapping.h"

namespace docpeek::internal::io {
namespace {

// Owns a file's mapping. The window and its batches share it.
class Mapping final : public BlockFile {
 public:
  Mapping(std::unique_ptr<FileStream> file, std::span<char> bytes,
          bool catch_sigbus)
      : file_(std::move(file)), bytes_(bytes) {
    if (catch_sigbus) {
      guard_.emplace(std::string_view(bytes.data(), bytes.size()));
    }
  }
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping() override {
    guard_.reset();
    unmap(bytes_);
  }

  size_t read_at(size_t offset, std::span<char> out) const override {
    return read_some_at(file_->descriptor(), offset, out).value_or(0);
  }
  int descriptor() const override { return file_->descriptor(); }

  absl::Status check() const {
    if (const std::optional<FileStatus> about = file_status(descriptor());
        about && about->size < bytes_.size()) {
      return absl::DataLossError(
          absl::StrCat("the file shrank from ", bytes_.size(), " to ",
                       about->size, " bytes while it was read"));
    }
    return guard_ && guard_->lost_a_page()
               ? absl::DataLossError("a part of the file could not be read")
               : absl::OkStatus();
  }

  // Drops the pages that lie well before `end`. Touching one again only reads
  // it again, so a thread that lags behind comes to no harm.
  void release_before(size_t end) {
    constexpr size_t kStep = size_t{8} << 20;
    const size_t until = end / kStep * kStep;
    size_t from = released_;
    if (until > from && released_.compare_exchange_strong(from, until)) {
      // A lagging thread may have touched the last step again.
      from -= std::min(from, kStep);
      advise_pages(bytes_.subspan(from, until - from), PageAdvice::kRelease);
    }
  }

  // Returns all the bytes, for a pass that releases them anew.
  std::string_view rewind() {
    released_ = 0;
    return {bytes_.data(), bytes_.size()};
  }

 private:
  std::unique_ptr<FileStream> file_;
  std::span<char> bytes_;
  std::optional<LostPageGuard> guard_;
  std::atomic<size_t> released_ = 0;
};

class MappedWindow final : public Window {
 public:
  MappedWindow(std::shared_ptr<Mapping> mapping, std::string_view bytes,
               Signals& signals)
      : mapping_(std::move(mapping)), signals_(signals) {
    set_bytes(bytes);
    complete(absl::OkStatus());
  }

  KeepAlive retain(size_t consumed) override {
    signals_.bytes_read += consumed;
    return {nullptr, [mapping = mapping_, end = offset()](const void*) {
              mapping->release_before(end);
            }};
  }

  std::function<absl::Status()> watch() const override {
    return [mapping = mapping_] { return mapping->check(); };
  }

  std::shared_ptr<const BlockFile> block_file() const override {
    return mapping_;
  }

  std::unique_ptr<Window> from_start() const override {
    signals_.bytes_read = 0;
    return std::make_unique<MappedWindow>(mapping_, mapping_->rewind(),
                                          signals_);
  }

 private:
  std::shared_ptr<Mapping> mapping_;
  Signals& signals_;
};

}  // namespace

std::unique_ptr<Window> map_window(std::unique_ptr<FileStream>& file,
                                   size_t size, bool catch_sigbus,
                                   Signals& signals) {
  char* const data = map_file(file->descriptor(), size, MapMode::kRead);
  if (data == nullptr) return nullptr;
  const std::span bytes(data, size);
  // Telling what the file is must not read ahead by megabytes, since an index
  // may then spare the scan.
  constexpr size_t kStart = size_t{64} << 10;
  if (size > kStart) {
    advise_pages(bytes.first(kStart), PageAdvice::kRandom);
    advise_pages(bytes.first(kStart), PageAdvice::kWillNeed);
  }
  return std::make_unique<MappedWindow>(
      std::make_shared<Mapping>(std::move(file), bytes, catch_sigbus),
      std::string_view(bytes.data(), size), signals);
}

}  // namespace docpeek::internal::io
