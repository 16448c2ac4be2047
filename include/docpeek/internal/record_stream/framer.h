// Framer: the part of a RecordStream that is compiled once.

#ifndef DOCPEEK_INTERNAL_RECORD_STREAM_FRAMER_H_
#define DOCPEEK_INTERNAL_RECORD_STREAM_FRAMER_H_

#include <cstddef>
#include <memory>
#include <string_view>

#include "docpeek/error.h"
#include "docpeek/format.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/limits.h"

namespace docpeek::internal {

// Does what RecordStream's functions of the same names describe, in the format
// given to make().
class Framer {
 public:
  static std::unique_ptr<Framer> make(Format format, const Limits& limits);
  virtual ~Framer() = default;

  virtual void feed(std::string_view piece) = 0;
  virtual bool next(Node& record) = 0;
  virtual Error finish() = 0;
  virtual size_t buffered() const = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_RECORD_STREAM_FRAMER_H_
