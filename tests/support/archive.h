// Builds the output of mongodump --archive, with none of the library's code.

#ifndef DOCPEEK_TESTS_SUPPORT_ARCHIVE_H_
#define DOCPEEK_TESTS_SUPPORT_ARCHIVE_H_

#include <map>
#include <string>
#include <vector>

namespace docpeek::test {

// Returns an archive of the database "d", given its documents by collection.
// Each document has a block of its own, and the collections take turns.
std::string archive(
    const std::map<std::string, std::vector<std::string>>& documents);

// The parts of an archive, for one that is put together by hand. The prelude
// describes collections of "d", given their types by name.
std::string archive_prelude(const std::string& server_version,
                            const std::map<std::string, std::string>& types);
// A prelude is a header, the entries of the collections, and an end.
std::string archive_header(const std::string& server_version);
std::string archive_entry(const std::string& db, const std::string& collection,
                          const std::string& metadata,
                          const std::string& type = "");
std::string archive_end();
std::string archive_block(const std::string& collection,
                          const std::vector<std::string>& documents,
                          const std::string& db = "d");
// The block that ends a collection, given all its documents.
std::string archive_last_block(const std::string& collection,
                               const std::vector<std::string>& documents,
                               const std::string& db = "d");

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_ARCHIVE_H_
