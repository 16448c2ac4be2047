// The count and check verbs. The Worker counts and validates, so their handler
// has only to print count's total.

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
    if (is_whole && options().verb == Verb::kCount) {
      output().put_line(std::to_string(taken));
    }
  }
};

}  // namespace

std::unique_ptr<Handler> make_counter(const Options& options, Output& output) {
  return std::make_unique<Counter>(options, output);
}

}  // namespace docpeek::cli
