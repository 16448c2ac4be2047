#include "src/cli/lost_pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstddef>
#include <string_view>

namespace docpeek::cli {
namespace {

std::atomic<const char*> begin = nullptr;
std::atomic<const char*> end = nullptr;
std::atomic<bool> lost = false;
const auto page_size = static_cast<size_t>(getpagesize());

void on_bus_error(int /*signal*/, siginfo_t* info, void* /*context*/) {
  char* const at = static_cast<char*>(info->si_addr);
  if (at >= begin && at < end) {
    lost = true;
    char* const page = at - static_cast<size_t>(at - begin) % page_size;
    if (mmap(page, static_cast<size_t>(end - page), PROT_READ,
             MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED) {
      return;
    }
  }
  std::signal(SIGBUS, SIG_DFL);
  std::raise(SIGBUS);
}

}  // namespace

void survive_lost_pages(std::string_view mapping) {
  begin = mapping.data();
  end = mapping.data() + mapping.size();
  lost = false;
  struct sigaction action{};
  action.sa_sigaction = on_bus_error;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGBUS, &action, nullptr);
}

bool lost_a_page() { return lost; }

}  // namespace docpeek::cli
