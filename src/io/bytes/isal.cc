#include "src/io/bytes/isal.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "src/platform/process.h"

#if __has_include(<isa-l/igzip_lib.h>)

#include <isa-l/igzip_lib.h>
#endif

namespace docpeek::internal::io {

#if __has_include(<isa-l/igzip_lib.h>)

namespace {

// The functions of the library, or nulls.
struct IsalLibrary {
  template <class Function>
  static Function* find(const char* name) {
    return reinterpret_cast<Function*>(
        find_in_shared_library("libisal.so.2", name));
  }

  decltype(&isal_inflate_init) init =
      find<decltype(isal_inflate_init)>("isal_inflate_init");
  decltype(&isal_inflate) inflate =
      find<decltype(isal_inflate)>("isal_inflate");
};

const char* isal_damage(int result) {
  switch (result) {
    case ISAL_DECOMP_OK:
      return nullptr;
    case ISAL_INVALID_SYMBOL:
      return "invalid code";
    case ISAL_INVALID_LOOKBACK:
      return "invalid distance too far back";
    case ISAL_INCORRECT_CHECKSUM:
      return "incorrect data check";
    default:
      return "invalid block";
  }
}

class LoadedIsal final : public IsalInflater {
 public:
  explicit LoadedIsal(const IsalLibrary& library) : library_(library) {}

  void begin_member() override {
    library_.init(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
  }

  Step inflate(std::string_view in, std::span<char> out) override {
    ABSL_ASSERT(std::in_range<uint32_t>(in.size()) &&
                std::in_range<uint32_t>(out.size()));
    // The library only reads its input.
    state_.next_in = reinterpret_cast<uint8_t*>(const_cast<char*>(in.data()));
    state_.avail_in = static_cast<uint32_t>(in.size());
    state_.next_out = reinterpret_cast<uint8_t*>(out.data());
    state_.avail_out = static_cast<uint32_t>(out.size());
    const char* const damage = isal_damage(library_.inflate(&state_));
    // After damage ISA-L 2.30 may leave `avail_in` below zero.
    const size_t left = state_.avail_in <= in.size() ? state_.avail_in : 0;
    return {in.size() - left, out.size() - state_.avail_out,
            damage == nullptr && state_.block_state == ISAL_BLOCK_FINISH,
            damage};
  }

 private:
  const IsalLibrary& library_;
  inflate_state state_{};
};

}  // namespace

std::unique_ptr<IsalInflater> IsalInflater::make() {
  static const IsalLibrary library;
  if (library.init == nullptr || library.inflate == nullptr) return nullptr;
  return std::make_unique<LoadedIsal>(library);
}

#else

std::unique_ptr<IsalInflater> IsalInflater::make() { return nullptr; }

#endif

}  // namespace docpeek::internal::io
