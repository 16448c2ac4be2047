#include "docpeek/projection.h"

#include <utility>
#include <vector>

namespace docpeek {

Projection::Projection(std::vector<Path> paths)
    : paths_(std::move(paths)), trie_(paths_) {}

}  // namespace docpeek
