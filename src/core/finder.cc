#include "docpeek/finder.h"

#include <utility>

namespace docpeek {

Finder::Finder(Path path)
    : path_(std::move(path)),
      steps_(path_.steps().begin(), path_.steps().end()) {}

AnyView Finder::find(const AnyView& record) {
  return record.visit(
      [this](const auto& view) -> AnyView { return find(view); });
}

}  // namespace docpeek
