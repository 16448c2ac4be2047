// Windows does not let a mapped file shrink, so the guard does nothing. A page
// that the disk cannot give raises EXCEPTION_IN_PAGE_ERROR, which it leaves to
// the program.

#ifdef _WIN32

#include "src/platform/lost_pages.h"

#include <string_view>

namespace docpeek::internal {

LostPageGuard::LostPageGuard(std::string_view /*mapping*/) {}
LostPageGuard::~LostPageGuard() {}  // NOLINT(*-use-equals-default)
bool LostPageGuard::lost_a_page() const { return false; }

}  // namespace docpeek::internal

#endif  // _WIN32
