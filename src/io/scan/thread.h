// Thread: a thread whose start may fail without an exception.

#ifndef DOCPEEK_SRC_IO_SCAN_THREAD_H_
#define DOCPEEK_SRC_IO_SCAN_THREAD_H_

#include <pthread.h>

#include <functional>
#include <utility>

namespace docpeek::internal::io {

// A thread that is joined on destruction. If the system cannot start one, the
// body is not run; std::thread would throw.
class Thread {
 public:
  explicit Thread(std::function<void()> body) : body_(std::move(body)) {
    const auto start = [](void* self) -> void* {
      static_cast<Thread*>(self)->body_();
      return nullptr;
    };
    is_running_ = pthread_create(&handle_, nullptr, start, this) == 0;
  }
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;
  ~Thread() {
    if (is_running_) pthread_join(handle_, nullptr);
  }

  bool is_running() const { return is_running_; }

 private:
  std::function<void()> body_;
  pthread_t handle_{};
  bool is_running_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SCAN_THREAD_H_
