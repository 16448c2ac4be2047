// The file system through which SQLite reads a database for docpeek.
//
// SQLite's own takes POSIX locks, which belong to the process. Those work only
// while one copy of SQLite is all that opens the file, and docpeek cannot know
// that: Python's sqlite3 module is a second copy. This one takes the same locks
// through a Descriptor. To every other connection, in this process or not, it
// is then a reader in another process. It cannot write to the database.

#ifndef DOCPEEK_SRC_IO_SOURCES_SQLITE_VFS_H_
#define DOCPEEK_SRC_IO_SOURCES_SQLITE_VFS_H_

#include <cstdint>

namespace docpeek::internal::io {

// The bytes of a database that connections lock. A reader has a shared lock on
// the last 510. A writer locks the reserved byte while it prepares, the pending
// byte to keep new readers out, and then all.
inline constexpr uint64_t kPendingByte = uint64_t{1} << 30;
inline constexpr uint64_t kReservedByte = kPendingByte + 1;
inline constexpr uint64_t kFirstSharedByte = kPendingByte + 2;
inline constexpr uint64_t kSharedBytes = 510;

// Registers the file system, and returns its name for sqlite3_open_v2().
const char* read_only_vfs();

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_SQLITE_VFS_H_
