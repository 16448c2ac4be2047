// Keeps the process alive when a page of a mapped file cannot be read, because
// the file has shrunk or its disk has failed.

#ifndef DOCPEEK_SRC_PLATFORM_LOST_PAGES_H_
#define DOCPEEK_SRC_PLATFORM_LOST_PAGES_H_

#include <cstddef>
#include <string_view>

namespace docpeek::internal {

// While the guard lives, lost pages of the mapping read as zeros instead of
// raising SIGBUS. Any other SIGBUS goes to the handler that was there before.
// Up to 256 mappings are guarded at a time.
class LostPageGuard {
 public:
  explicit LostPageGuard(std::string_view mapping);
  LostPageGuard(const LostPageGuard&) = delete;
  LostPageGuard& operator=(const LostPageGuard&) = delete;
  ~LostPageGuard();

  bool lost_a_page() const;

 private:
  size_t slot_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_LOST_PAGES_H_
