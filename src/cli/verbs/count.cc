// The count verb. The Worker counts, so this handler has only to print the
// total.

#include <cstdint>
#include <memory>
#include <string>

#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

class Counter final : public Handler {
 public:
  using Handler::Handler;

  Error take(AnyView /*value*/, const Place& /*place*/) override { return {}; }

  void end(uint64_t taken, bool is_whole) override {
    if (is_whole) output().put_line(std::to_string(taken));
  }
};

}  // namespace

std::unique_ptr<Handler> make_counter(const Options& options, Output& output) {
  return std::make_unique<Counter>(options, output);
}

}  // namespace docpeek::cli
