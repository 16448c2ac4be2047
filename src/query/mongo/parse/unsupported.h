// The names of MongoDB's language that docpeek refuses.

#ifndef DOCPEEK_SRC_QUERY_MONGO_PARSE_UNSUPPORTED_H_
#define DOCPEEK_SRC_QUERY_MONGO_PARSE_UNSUPPORTED_H_

#include <string>
#include <string_view>

namespace docpeek::internal::mongo {

// Says why `name` cannot stand where `role` is expected, such as "a stage":
// that it is not supported, or that it is no such thing in MongoDB either.
std::string why_not(std::string_view name, std::string_view role);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_PARSE_UNSUPPORTED_H_
