// The std::hash of the small value types.

#ifndef DOCPEEK_INTERNAL_BASE_HASH_OF_BYTES_H_
#define DOCPEEK_INTERNAL_BASE_HASH_OF_BYTES_H_

#include <cstddef>
#include <string_view>

namespace docpeek::internal {

// Hashes the bytes of a T, which must have no padding, and compare by its
// bytes.
template <class T>
struct HashOfBytes {
  size_t operator()(const T& value) const {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char*>(&value), sizeof(T)});
  }
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_HASH_OF_BYTES_H_
