// Mutex, MutexLock and CondVar: std::mutex and its companions, with the
// annotations that let Clang's -Wthread-safety check what a mutex guards.
//
//   Mutex mutex_;
//   CondVar changed_;
//   bool is_done_ ABSL_GUARDED_BY(mutex_) = false;
//
//   const MutexLock lock(mutex_);
//   while (!is_done_) changed_.wait(mutex_);
//
// absl::Mutex has the same annotations, but ThreadSanitizer cannot see into an
// installed Abseil, which is built without it.

#ifndef DOCPEEK_SRC_PLATFORM_MUTEX_H_
#define DOCPEEK_SRC_PLATFORM_MUTEX_H_

#include <chrono>
#include <condition_variable>
#include <mutex>

#include "absl/base/thread_annotations.h"

namespace docpeek::internal {

class ABSL_LOCKABLE Mutex {
 public:
  void lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() { mutex_.lock(); }
  bool try_lock() ABSL_EXCLUSIVE_TRYLOCK_FUNCTION(true) {
    return mutex_.try_lock();
  }
  void unlock() ABSL_UNLOCK_FUNCTION() { mutex_.unlock(); }

 private:
  friend class CondVar;

  std::mutex mutex_;
};

// Holds a mutex until the end of its scope.
class ABSL_SCOPED_LOCKABLE MutexLock {
 public:
  explicit MutexLock(Mutex& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex)
      : mutex_(mutex) {
    mutex.lock();
  }
  // Takes over a mutex that the caller has locked.
  MutexLock(Mutex& mutex, std::adopt_lock_t /*tag*/)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex)
      : mutex_(mutex) {}
  MutexLock(const MutexLock&) = delete;
  MutexLock& operator=(const MutexLock&) = delete;
  ~MutexLock() ABSL_UNLOCK_FUNCTION() { mutex_.unlock(); }

 private:
  Mutex& mutex_;
};

// A condition variable. A wait may end for no reason, so call it in a loop. It
// takes no predicate, because Clang does not know what locks a lambda holds.
class CondVar {
 public:
  void wait(Mutex& mutex) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    Borrowed held(mutex);
    condition_.wait(held.lock);  // NOLINT(*-spuriously-wake-up-functions)
  }
  // Returns false if the wait has ended because the time is up.
  bool wait_for(Mutex& mutex, std::chrono::nanoseconds duration)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    Borrowed held(mutex);
    // NOLINTNEXTLINE(*-spuriously-wake-up-functions)
    return condition_.wait_for(held.lock, duration) != std::cv_status::timeout;
  }
  void notify_all() { condition_.notify_all(); }

 private:
  // A std::unique_lock on a mutex that the caller has locked and will unlock,
  // even if the thread is cancelled while it waits.
  struct Borrowed {
    explicit Borrowed(Mutex& mutex) : lock(mutex.mutex_, std::adopt_lock) {}
    Borrowed(const Borrowed&) = delete;
    Borrowed& operator=(const Borrowed&) = delete;
    ~Borrowed() { lock.release(); }

    std::unique_lock<std::mutex> lock;
  };

  std::condition_variable condition_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_MUTEX_H_
