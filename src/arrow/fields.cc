#include "src/arrow/fields.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "src/core/lookup/pattern_steps.h"

namespace docpeek::internal::arrow {

namespace {

std::vector<Path> heads_of(const std::vector<Path>& paths) {
  std::vector<Path> heads;
  heads.reserve(paths.size());
  for (const Path& path : paths) {
    const std::span<const Path::Step> steps = path.steps();
    heads.emplace_back(std::vector(
        steps.begin(), std::ranges::find_if(steps, is_pattern_step)));
  }
  return heads;
}

}  // namespace

Fields::Fields(const std::vector<Path>& paths)
    : paths_(paths), heads_(heads_of(paths)), found_(paths.size()) {
  for (const Path& path : paths) {
    const std::span<const Path::Step> steps = path.steps();
    const auto each = std::ranges::find_if(steps, is_each_element);
    tails_.push_back(
        {std::vector(std::ranges::find_if(steps, is_pattern_step), each),
         Path(std::vector(each, steps.end()))});
  }
}

std::span<const AnyView> Fields::find(const AnyView& record) {
  size_t field = 0;
  for (AnyView value : heads_.find(record)) {
    for (const Path::Step& step : tails_[field].to_array) {
      value = child_at(value, step);
    }
    const bool lacks_array =
        inside_array(field) != nullptr && value.ok() && !value.is_array();
    found_[field++] = lacks_array ? AnyView() : value;
  }
  return found_;
}

}  // namespace docpeek::internal::arrow
