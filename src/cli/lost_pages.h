// Keeps the process alive when a page of a mapped file cannot be read, because
// the file has shrunk or its disk has failed.

#ifndef DOCPEEK_SRC_CLI_LOST_PAGES_H_
#define DOCPEEK_SRC_CLI_LOST_PAGES_H_

#include <string_view>

namespace docpeek::cli {

// From now on, lost pages of `mapping` read as zeros instead of raising SIGBUS.
// It replaces the mapping of the last call.
void survive_lost_pages(std::string_view mapping);

// Whether that has happened since.
bool lost_a_page();

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_LOST_PAGES_H_
