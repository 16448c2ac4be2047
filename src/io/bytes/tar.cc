#include "src/io/bytes/tar.h"

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/base/reader.h"

namespace docpeek::internal::io {
namespace {

constexpr size_t kTarBlock = 512;
// Sizes stay far enough below 2^64 that adding an offset cannot overflow.
constexpr uint64_t kLargestMember = uint64_t{1} << 60;

struct TarField {
  std::string_view in(std::string_view header) const {
    return header.substr(offset, size);
  }

  size_t offset;
  size_t size;
};

constexpr TarField kNameField{0, 100};
constexpr TarField kSizeField{124, 12};
constexpr TarField kChecksumField{148, 8};
constexpr TarField kTypeField{156, 1};
constexpr TarField kMagicField{257, 6};
constexpr TarField kPrefixField{345, 155};

// The types of member that need telling apart.
constexpr std::string_view kFileTypes("07\0", 3);
constexpr char kFolderType = '5';
constexpr char kGnuLongName = 'L';
constexpr char kGnuSparse = 'S';
constexpr char kPaxExtension = 'x';
constexpr std::string_view kIgnoredTypes = "gKV";

std::string_view up_to_zero(std::string_view field) {
  return field.substr(0, field.find('\0'));
}

bool is_all_zeros(std::string_view bytes) {
  return bytes.find_first_not_of('\0') == std::string_view::npos;
}

std::optional<uint64_t> parse_digits(std::string_view digits, int base) {
  uint64_t value = 0;
  const char* const end = digits.data() + digits.size();
  const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
  if (error != std::errc() || stop != end || value > kLargestMember) {
    return std::nullopt;
  }
  return value;
}

// A number is in octal, or after the byte 80 in big-endian binary.
std::optional<uint64_t> parse_tar_number(std::string_view field) {
  Reader in(field);
  if (uint64_t value = 0; in.skip_if(std::string_view("\x80\0\0\0", 4))) {
    if (!in.read_big_endian(sizeof(value), value) || value > kLargestMember) {
      return std::nullopt;
    }
    return value;
  }
  in.take_while([](char c) { return c == ' '; });
  return parse_digits(in.take_while([](char c) { return c != ' ' && c != 0; }),
                      8);
}

// The checksum adds up the header, with spaces in its own place.
bool has_checksum(std::string_view header) {
  uint64_t sum = kChecksumField.size * ' ';
  for (const char c : header) sum += static_cast<uint8_t>(c);
  for (const char c : kChecksumField.in(header)) sum -= static_cast<uint8_t>(c);
  return parse_tar_number(kChecksumField.in(header)) == sum;
}

std::string path_in(std::string_view header) {
  std::string name(up_to_zero(kNameField.in(header)));
  // GNU's own format has a space after "ustar", and times in place of a prefix.
  const std::string_view prefix = up_to_zero(kPrefixField.in(header));
  if (prefix.empty() || kMagicField.in(header).back() != 0) return name;
  return std::string(prefix) + "/" + name;
}

// What the extensions before a member say of it.
struct TarOverrides {
  // Reads records of the form "LENGTH KEY=VALUE\n". Returns false if one is
  // bad.
  bool read_pax(std::string_view records) {
    while (!records.empty()) {
      const size_t space = records.find(' ');
      const uint64_t length =
          parse_digits(records.substr(0, space), 10).value_or(0);
      if (length > records.size() || space >= length || space + 2 > length) {
        return false;
      }
      Reader in(records.substr(space + 1, length - space - 2));
      records.remove_prefix(length);
      is_sparse = is_sparse || in.rest().starts_with("GNU.sparse.");
      if (in.skip_if("GNU.sparse.name=") || (!path && in.skip_if("path="))) {
        path = in.rest();
      } else if (in.skip_if("size=")) {
        size = parse_digits(in.rest(), 10);
        if (!size) return false;
      }
    }
    return true;
  }

  std::optional<std::string> path;
  std::optional<uint64_t> size;
  bool is_sparse = false;
};

absl::Status damaged_tar(uint64_t offset, const char* why) {
  return data_loss_at("the tar file is damaged", offset,
                      absl::StrCat(": ", why));
}

// The error for a window that has ended too soon.
absl::Status cut_tar(const Window& window) {
  if (!window.end_status().ok()) return window.end_status();
  return data_loss_at("the tar file is cut short",
                      window.offset() + window.bytes().size());
}

// The next bytes of a window, up to a count.
class MemberStream final : public Stream {
 public:
  // A stream whose `status` is an error gives only that.
  MemberStream(Window& tar, uint64_t size, absl::Status status, KeepAlive owner)
      : tar_(tar),
        left_(size),
        status_(std::move(status)),
        owner_(std::move(owner)) {}

  absl::StatusOr<size_t> read(std::span<char> out) override {
    if (!status_.ok()) return status_;
    if (left_ == 0) return size_t{0};
    tar_.fill(1);
    const size_t size = tar_.bytes().copy(
        out.data(), static_cast<size_t>(std::min<uint64_t>(out.size(), left_)));
    if (size == 0) return cut_tar(tar_);
    if (absl::Status status = tar_.watch()(); !status.ok()) return status;
    tar_.discard(size);
    left_ -= size;
    return size;
  }

  bool is_ready(int /*milliseconds*/) override { return true; }

 private:
  Window& tar_;
  uint64_t left_;
  absl::Status status_;
  KeepAlive owner_;
};

}  // namespace

bool has_tar_header(std::string_view start) {
  return start.size() >= kTarBlock && has_checksum(start.substr(0, kTarBlock));
}

bool is_tar(Window& window) {
  const auto may_be_name = [&] {
    const std::string_view field = window.bytes().substr(0, kNameField.size);
    const std::string_view name = up_to_zero(field);
    return !name.empty() && name.find_first_of("{[\"") != 0 &&
           is_all_zeros(field.substr(name.size())) &&
           std::ranges::all_of(
               name, [](char c) { return static_cast<uint8_t>(c) >= ' '; });
  };
  while (may_be_name() && window.bytes().size() < kTarBlock &&
         !window.is_complete()) {
    window.fill(window.bytes().size() + 1);
  }
  return may_be_name() && has_tar_header(window.bytes()) &&
         kMagicField.in(window.bytes()).starts_with("ustar");
}

absl::StatusOr<std::optional<TarMember>> TarReader::next() {
  for (TarOverrides overrides;;) {
    const absl::StatusOr<std::string_view> header = take_header();
    if (!header.ok()) return header.status();
    if (header->empty()) return std::nullopt;
    const uint64_t start = window_->offset() - kTarBlock;
    const char type = kTypeField.in(*header)[0];
    const bool is_extension = type == kGnuLongName || type == kPaxExtension;
    const std::optional<uint64_t> size =
        overrides.size && !is_extension
            ? overrides.size
            : parse_tar_number(kSizeField.in(*header));
    if (!size) return damaged_tar(start, "the size is no number");
    next_header_ =
        window_->offset() + (*size + kTarBlock - 1) / kTarBlock * kTarBlock;
    if (is_extension) {
      const absl::StatusOr<std::string_view> data = take_extension(*size);
      if (!data.ok()) return data.status();
      if (type == kGnuLongName) {
        overrides.path = up_to_zero(*data);
      } else if (!overrides.read_pax(*data)) {
        return damaged_tar(start, "a record of the pax header is malformed");
      }
    } else if (type == kFolderType) {
      overrides = {};
    } else if (kIgnoredTypes.find(type) == std::string_view::npos) {
      return TarMember{overrides.path.value_or(path_in(*header)),
                       window_->offset(), *size,
                       !overrides.is_sparse &&
                           kFileTypes.find(type) != std::string_view::npos};
    }
  }
}

std::unique_ptr<Window> TarReader::open(const TarMember& member,
                                        KeepAlive owner) {
  ABSL_ASSERT(window_->offset() <= member.offset);
  return Window::over(std::make_unique<MemberStream>(
      *window_, member.size, skip_to(member.offset), std::move(owner)));
}

// Returns the next header, which is empty after the last.
absl::StatusOr<std::string_view> TarReader::take_header() {
  if (absl::Status status = skip_to(next_header_); !status.ok()) return status;
  window_->fill(kTarBlock);
  const std::string_view header = window_->bytes().substr(0, kTarBlock);
  if (header.size() < kTarBlock) return cut_tar(*window_);
  if (is_all_zeros(header)) {
    if (absl::Status status = expect_only_zeros(); !status.ok()) return status;
    return std::string_view();
  }
  if (!has_checksum(header)) {
    return damaged_tar(next_header_, "the header's checksum is wrong");
  }
  if (kTypeField.in(header)[0] == kGnuSparse) {
    return absl::InvalidArgumentError(
        "the tar file holds a sparse file, and must be unpacked first");
  }
  window_->consume(kTarBlock);
  return header;
}

absl::StatusOr<std::string_view> TarReader::take_extension(uint64_t size) {
  constexpr size_t kLargest = size_t{4} << 20;
  if (size > kLargest) {
    return damaged_tar(window_->offset(), "the extended header exceeds 4 MiB");
  }
  window_->fill(static_cast<size_t>(size));
  if (window_->bytes().size() < size) return cut_tar(*window_);
  return window_->bytes().substr(0, static_cast<size_t>(size));
}

absl::Status TarReader::skip_to(uint64_t offset) {
  while (window_->offset() < offset) {
    window_->fill(1);
    if (window_->bytes().empty()) return cut_tar(*window_);
    window_->discard(static_cast<size_t>(std::min<uint64_t>(
        window_->bytes().size(), offset - window_->offset())));
  }
  return absl::OkStatus();
}

// A header that was zeroed must not pass for the end. Reading on also checks
// the checksum of any compression.
absl::Status TarReader::expect_only_zeros() {
  constexpr size_t kStep = size_t{1} << 20;
  for (; !window_->bytes().empty(); window_->fill(1)) {
    const std::string_view bytes = window_->bytes().substr(0, kStep);
    if (!is_all_zeros(bytes)) {
      return damaged_tar(next_header_, "more follows the zeros that end it");
    }
    window_->discard(bytes.size());
  }
  return window_->end_status();
}

}  // namespace docpeek::internal::io
