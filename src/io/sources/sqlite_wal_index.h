// WalIndex: the -shm file of a database in WAL mode, as SQLite asks for it of a
// file system.
//
// All connections map that file, and lock single bytes of it:
//
//   120 to 127   the eight locks that SQLite itself takes and gives back
//   128          shared by whoever has the file open. Who finds it free must
//                empty the file, whose contents may be left from a crash

#ifndef DOCPEEK_SRC_IO_SOURCES_SQLITE_WAL_INDEX_H_
#define DOCPEEK_SRC_IO_SOURCES_SQLITE_WAL_INDEX_H_

#include <cstddef>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "src/platform/descriptor.h"

namespace docpeek::internal::io {

// Returns SQLite's code for a Descriptor::try_lock() that has just failed.
int why_not_locked();

// Each function that returns an int gives one of SQLite's codes.
class WalIndex {
 public:
  explicit WalIndex(std::string database) : database_(std::move(database)) {}
  WalIndex(const WalIndex&) = delete;
  WalIndex& operator=(const WalIndex&) = delete;
  ~WalIndex() { close(); }

  // Sets `out` to a region of the file, which the first call opens. If the file
  // ends before that region, it `extends` the file, or else sets null.
  int map(size_t region, size_t size, bool extends, void volatile*& out);
  // Takes or gives back some of the eight locks, as SQLITE_SHM_* `flags` say.
  int lock(int first, int count, int flags);
  void close();

 private:
  int open();
  int join();
  int map_next(size_t size, bool extends, bool& is_there);

  std::string database_;
  Descriptor file_;
  bool is_read_only_ = false;
  bool has_joined_ = false;
  // Consecutive pieces of the file, each of whole pages and whole regions.
  std::vector<std::span<char>> pieces_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_SQLITE_WAL_INDEX_H_
