#include "docpeek/finder.h"

namespace docpeek {

AnyView Finder::find(const AnyView& record) {
  return record.visit(
      [this](const auto& view) -> AnyView { return find(view); });
}

}  // namespace docpeek
