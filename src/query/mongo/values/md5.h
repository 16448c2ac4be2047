// MD5, as in RFC 1321. MongoDB's hashed indexes use it; it protects nothing.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_MD5_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_MD5_H_

#include <cstdint>
#include <string>

namespace docpeek::internal::mongo {

// Returns the first eight bytes of the digest, as a little-endian number.
uint64_t start_of_md5(std::string message);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_MD5_H_
