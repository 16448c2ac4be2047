// The descriptors that a Descriptor has set aside, since closing them might
// drop a POSIX lock of the process. These functions never throw, because a
// destructor calls them.
//
// One is closed once its file is deleted, and in the child of a fork, which
// begins with no POSIX locks. Past 16, the oldest is closed if that is sure to
// be safe:
//
// - In a process of one thread, if no other descriptor is open on the file. A
//   lock lasts only as long as the descriptor that took it.
// - Otherwise another thread could take a lock just after any look for one. So
//   the file is locked against everybody while it is closed.
//
// That lock cannot be had while another process uses the file, nor by a process
// that may not write to it. So past a quarter of the descriptors that the
// process may have, or 256, the first rule is used whatever the number of
// threads.

#ifndef DOCPEEK_SRC_PLATFORM_POSIX_IDLE_DESCRIPTORS_H_
#define DOCPEEK_SRC_PLATFORM_POSIX_IDLE_DESCRIPTORS_H_

#ifndef _WIN32

#include <fcntl.h>

#include <string>

namespace docpeek::internal {

// fcntl()'s commands for locks that belong to a descriptor. A system that lacks
// them refuses each lock with EINVAL, and so each SQLite database.
#ifdef F_OFD_SETLK
inline constexpr int kSetOwnLock = F_OFD_SETLK;
inline constexpr int kFindOtherLock = F_OFD_GETLK;
#else
inline constexpr int kSetOwnLock = -1;
inline constexpr int kFindOtherLock = -1;
#endif

// Sets a descriptor aside. `access` is O_RDONLY or O_RDWR, or anything else if
// it is not to be used again.
void set_descriptor_aside(int number, int access);

// Takes back one of the file at `path`, or returns -1 if there is none.
int take_idle_descriptor(const std::string& path, int access);

}  // namespace docpeek::internal

#endif  // _WIN32
#endif  // DOCPEEK_SRC_PLATFORM_POSIX_IDLE_DESCRIPTORS_H_
