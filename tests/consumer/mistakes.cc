// It must not compile with either macro.

#include <cstdint>
#include <variant>

#include "docpeek/structs.h"

struct Record {
#if defined(UNSUPPORTED)
  int* pointer;
#elif defined(AMBIGUOUS)
  std::variant<int32_t, int64_t> number;
#endif
};

bool read(docpeek::BsonView view) { return view.get<Record>().ok(); }
