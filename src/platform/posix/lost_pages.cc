#ifndef _WIN32

#include "src/platform/lost_pages.h"

#include <sys/mman.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstddef>
#include <mutex>
#include <string_view>

#include "src/platform/mapping.h"

namespace docpeek::internal {
namespace {

// The address range of one guarded mapping, for the signal handler to search.
struct Slot {
  std::atomic<const char*> begin = nullptr;  // Null if the slot is free.
  std::atomic<const char*> end = nullptr;
  std::atomic<bool> lost = false;
};

std::array<Slot, 256> slots;
size_t page_size = 0;
struct sigaction earlier_action{};

void on_bus_error(int /*signal*/, siginfo_t* info, void* /*context*/) {
  char* const at = static_cast<char*>(info->si_addr);
  for (Slot& slot : slots) {
    const char* const begin = slot.begin;
    const char* const end = slot.end;
    if (begin == nullptr || at < begin || at >= end) continue;
    slot.lost = true;
    char* const page = at - static_cast<size_t>(at - begin) % page_size;
    if (mmap(page, static_cast<size_t>(end - page), PROT_READ,
             MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED) {
      return;
    }
  }
  sigaction(SIGBUS, &earlier_action, nullptr);
  // A bad access raises SIGBUS again when the handler returns. A signal that a
  // process sent does not, so it is raised here.
  if (info->si_code <= 0 || info->si_code == SI_USER) std::raise(SIGBUS);
}

void install_handler() {
  page_size = mapping_alignment();
  struct sigaction action{};
  action.sa_sigaction = on_bus_error;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGBUS, &action, &earlier_action);
}

}  // namespace

LostPageGuard::LostPageGuard(std::string_view mapping) {
  if (mapping.empty()) slot_ = slots.size();
  static std::once_flag once;
  std::call_once(once, install_handler);
  for (; slot_ < slots.size(); ++slot_) {
    if (const char* free = nullptr;
        slots[slot_].begin.compare_exchange_strong(free, mapping.data())) {
      slots[slot_].lost = false;
      slots[slot_].end = mapping.data() + mapping.size();
      break;
    }
  }
}

LostPageGuard::~LostPageGuard() {
  if (slot_ == slots.size()) return;
  slots[slot_].end = nullptr;
  slots[slot_].begin = nullptr;
}

bool LostPageGuard::lost_a_page() const {
  return slot_ < slots.size() && slots[slot_].lost;
}

}  // namespace docpeek::internal

#endif  // _WIN32
