// SQLite 3.53, the oracle for JSONB and its peer in the benchmark. It is loaded
// from the file that DOCPEEK_SQLITE names, so that it can stand beside the
// system's older SQLite in one program.

#ifndef DOCPEEK_TESTS_SUPPORT_SQLITE_PEER_H_
#define DOCPEEK_TESTS_SUPPORT_SQLITE_PEER_H_

#include <optional>
#include <string>
#include <string_view>

namespace docpeek::test {

// A prepared statement with one parameter and one result.
class SqlitePeer {
 public:
  static bool available();
  static std::string version();

  // Prepares `sql` in an in-memory database. available() must be true.
  explicit SqlitePeer(const std::string& sql);
  SqlitePeer(const SqlitePeer&) = delete;
  SqlitePeer& operator=(const SqlitePeer&) = delete;
  ~SqlitePeer();

  // Runs the statement on a blob, and returns the result's bytes, which last
  // until the next call. Returns nullopt if SQLite reports an error.
  std::optional<std::string_view> of_blob(std::string_view blob);
  std::optional<std::string_view> of_text(std::string_view text);

 private:
  std::optional<std::string_view> step();

  void* database_ = nullptr;
  void* statement_ = nullptr;
};

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_SQLITE_PEER_H_
