// Thread: a thread whose start may fail without an exception, and the means to
// carry an exception from one thread to another. It is not for Windows.

#ifndef DOCPEEK_SRC_PLATFORM_THREAD_H_
#define DOCPEEK_SRC_PLATFORM_THREAD_H_

#include <pthread.h>
#include <sys/mman.h>

#include <cstddef>
#include <exception>
#include <functional>
#include <tuple>
#include <utility>

namespace docpeek::internal {

// Runs `body`, and returns what it throws, or null.
template <class Body>
std::exception_ptr exception_of(const Body& body) {
#ifdef __cpp_exceptions
  try {
    body();
  } catch (...) {
    std::exception_ptr thrown = std::current_exception();
    // What ends a cancelled thread is no C++ exception, and must go on.
    if (!thrown) throw;
    return thrown;
  }
#else
  body();
#endif
  return nullptr;
}

// A thread that is joined on destruction. If the system cannot start one, the
// body is not run; std::thread would throw. The body must not throw.
class Thread {
 public:
  explicit Thread(std::function<void()> body) : body_(std::move(body)) {
    const auto start = [](void* self) -> void* {
      // In a plugin, a thread's first exception allocates its state, and aborts
      // if memory has run out by then. This allocates it now.
      std::ignore = std::current_exception();
      static_cast<Thread*>(self)->body_();
      return nullptr;
    };
    is_running_ = has_room_to_start() &&
                  pthread_create(&handle_, nullptr, start, this) == 0;
  }
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;
  ~Thread() {
    if (is_running_) pthread_join(handle_, nullptr);
  }

  bool is_running() const { return is_running_; }

 private:
  // A thread that starts with no memory to spare aborts the process, before it
  // can catch anything. Its stack may be one that the system has kept, so that
  // being able to start proves nothing.
  static bool has_room_to_start() {
    constexpr size_t kStackAndMore = size_t{16} << 20;
    void* const room = mmap(nullptr, kStackAndMore, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return room != MAP_FAILED && munmap(room, kStackAndMore) == 0;
  }

  std::function<void()> body_;
  pthread_t handle_{};
  bool is_running_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_THREAD_H_
