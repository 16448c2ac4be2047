// The ownership that Arrow's C interface asks of schemas and arrays alike.

#ifndef DOCPEEK_SRC_ARROW_EXPORTED_H_
#define DOCPEEK_SRC_ARROW_EXPORTED_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "docpeek/arrow_abi.h"

namespace docpeek::internal::arrow {

// The base of what an ArrowSchema or an ArrowArray keeps alive. A consumer may
// move a child out, which leaves it with no release function.
template <class Struct>
struct Exported {
  Exported() = default;
  Exported(const Exported&) = delete;
  Exported& operator=(const Exported&) = delete;
  ~Exported() {
    for (Struct& child : children) {
      if (child.release != nullptr) child.release(&child);
    }
  }

  void make_children(size_t count) {
    children.resize(count);
    for (Struct& child : children) pointers.push_back(&child);
  }

  std::vector<Struct> children;
  std::vector<Struct*> pointers;
};

// Gives `out` its children, and makes releasing it destroy the contents.
template <class Contents, class Struct>
void transfer_ownership(std::unique_ptr<Contents> contents, Struct& out) {
  out.n_children = static_cast<int64_t>(contents->pointers.size());
  out.children = contents->pointers.data();
  out.private_data = contents.release();
  out.release = [](Struct* self) {
    delete static_cast<Contents*>(self->private_data);
    self->release = nullptr;
  };
}

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_EXPORTED_H_
