#include "src/io/bytes/decompress.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "src/io/bytes/converting_stream.h"
#include "src/io/bytes/isal.h"

namespace docpeek::internal::io {
namespace {

// zlib reads each member's header. ISA-L reads the rest if it is there, and
// otherwise zlib does that too.
class Gunzip final : public ConvertingStream {
 public:
  Gunzip(std::unique_ptr<Window> in, Inflater inflater, Padding padding)
      : ConvertingStream(std::move(in), "gzip"),
        padding_(padding),
        isal_(inflater == Inflater::kQuickest ? IsalInflater::make()
                                              : nullptr) {
    constexpr int kGzipOnly = 16;
    has_state_ = inflateInit2(&state_, MAX_WBITS + kGzipOnly) == Z_OK;
  }
  ~Gunzip() override { inflateEnd(&state_); }

 protected:
  Step convert(std::string_view in, std::span<char> out) override {
    if (place_ == Place::kBetweenMembers) {
      const size_t zeros = std::min(in.find_first_not_of('\0'), in.size());
      if (zeros > 0 && padding_ == Padding::kRefused) {
        return {.reason = "zeros follow its end, which cannot be restored"};
      }
      if (zeros > 0 || in.empty()) return {.consumed = zeros};
      inflateReset(&state_);
      place_ = Place::kInZlib;
    }
    if (place_ == Place::kInZlib) return call_zlib(in, out);
    const IsalInflater::Step step = isal_->inflate(in, out);
    if (step.has_ended) place_ = Place::kBetweenMembers;
    return {step.consumed, step.produced, step.damage};
  }

  bool may_end_here() const override {
    return place_ == Place::kBetweenMembers;
  }

 private:
  enum class Place : uint8_t { kInZlib, kInIsal, kBetweenMembers };

  Step call_zlib(std::string_view in, std::span<char> out) {
    // With Z_BLOCK, zlib stops after the header and sets this bit.
    constexpr int kIsBeforeBlock = 128;
    state_.next_in = reinterpret_cast<const Bytef*>(in.data());
    state_.avail_in = static_cast<uInt>(in.size());
    state_.next_out = reinterpret_cast<Bytef*>(out.data());
    state_.avail_out = static_cast<uInt>(out.size());
    const int result = inflate(&state_, isal_ ? Z_BLOCK : Z_SYNC_FLUSH);
    Step step{in.size() - state_.avail_in, out.size() - state_.avail_out};
    if (result == Z_STREAM_END) {
      place_ = Place::kBetweenMembers;
    } else if (result == Z_MEM_ERROR || !has_state_) {
      step.reason = "out of memory";
      step.is_damage = false;
      step.is_out_of_memory = true;
    } else if (result != Z_OK && result != Z_BUF_ERROR) {
      step.reason = state_.msg != nullptr ? state_.msg : zError(result);
    } else if (isal_ && (state_.data_type & kIsBeforeBlock) != 0) {
      isal_->begin_member();
      place_ = Place::kInIsal;
    }
    return step;
  }

  Padding padding_;
  std::unique_ptr<IsalInflater> isal_;
  z_stream state_{};
  bool has_state_ = false;
  Place place_ = Place::kInZlib;
};

class Unzstd final : public ConvertingStream {
 public:
  explicit Unzstd(std::unique_ptr<Window> in)
      : ConvertingStream(std::move(in), "zstd") {
    // By default zstd refuses windows past 128 MiB, which `zstd --long` makes.
    if (state_ != nullptr) {
      ZSTD_DCtx_setParameter(
          state_, ZSTD_d_windowLogMax,
          ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    }
  }
  ~Unzstd() override { ZSTD_freeDStream(state_); }

 protected:
  Step convert(std::string_view in, std::span<char> out) override {
    if (state_ == nullptr) {
      return {.reason = "out of memory",
              .is_damage = false,
              .is_out_of_memory = true};
    }
    if (is_draining_) {
      const Step rest = call({}, out);
      if (rest.produced > 0 || rest.reason != nullptr) return rest;
    }
    if (in.empty()) return {};
    // A zstd call that fails does not say what it wrote. So each call gets at
    // most one block, without the next block's header, and damage loses no
    // output from the blocks before it.
    constexpr size_t kBlockHeaderSize = 3;
    return call(
        in.substr(0,
                  wanted_ > kBlockHeaderSize ? wanted_ - kBlockHeaderSize : 1),
        out);
  }

  bool may_end_here() const override { return wanted_ == 0; }

 private:
  Step call(std::string_view in, std::span<char> out) {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    wanted_ = ZSTD_decompressStream(state_, &to, &from);
    is_draining_ = wanted_ != 0 && to.pos == to.size;
    if (ZSTD_isError(wanted_) == 0) return {from.pos, to.pos};
    const ZSTD_ErrorCode code = ZSTD_getErrorCode(wanted_);
    const char* const need = unmet_need(code);
    return {from.pos, to.pos,
            need != nullptr ? need : ZSTD_getErrorName(wanted_),
            /*is_damage=*/need == nullptr,
            /*is_out_of_memory=*/code == ZSTD_error_memory_allocation};
  }

  // Returns what a frame needs, if the error is that and no damage.
  static const char* unmet_need(ZSTD_ErrorCode code) {
    switch (code) {
      case ZSTD_error_frameParameter_windowTooLarge:
        return "its window is larger than 2 GiB";
      case ZSTD_error_memory_allocation:
        return "there is not enough memory for its window";
      case ZSTD_error_dictionary_wrong:
        return "it needs a dictionary; unpack it with zstd -D";
      default:
        return nullptr;
    }
  }

  ZSTD_DStream* state_ = ZSTD_createDStream();
  // The bytes of input that the last call asked for; 0 after a whole frame.
  size_t wanted_ = 1;
  bool is_draining_ = false;
};

}  // namespace

std::unique_ptr<Window> gunzip(std::unique_ptr<Window> compressed,
                               Inflater inflater, Padding padding) {
  return Window::over(
      std::make_unique<Gunzip>(std::move(compressed), inflater, padding));
}

std::unique_ptr<Window> unzstd(std::unique_ptr<Window> compressed) {
  return Window::over(std::make_unique<Unzstd>(std::move(compressed)));
}

bool inflates(std::string_view bytes) {
  constexpr size_t kEnough = 4096;
  const std::unique_ptr<Window> trial =
      gunzip(Window::over(bytes), Inflater::kZlib);
  trial->fill(kEnough);
  return trial->end_status().ok();
}

}  // namespace docpeek::internal::io
