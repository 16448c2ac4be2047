// Reads JSONB where SQLite holds it, with no copy and no call of
// json_extract().

#include <cstddef>
#include <iostream>

#include "docpeek/docpeek.h"
#include <sqlite3.h>

int main() {
  // The blob is jsonb('{"name":"heron"}'), which older versions of SQLite
  // cannot make.
  const char* const sql = "SELECT x'bc476e616d65576865726f6e'";
  sqlite3* database = nullptr;
  sqlite3_stmt* rows = nullptr;
  const bool is_ready =
      sqlite3_open(":memory:", &database) == SQLITE_OK &&
      sqlite3_prepare_v2(database, sql, -1, &rows, nullptr) == SQLITE_OK;
  while (is_ready && sqlite3_step(rows) == SQLITE_ROW) {
    // These bytes, and so the view, last until the next step.
    const void* const blob = sqlite3_column_blob(rows, 0);
    const auto size = static_cast<size_t>(sqlite3_column_bytes(rows, 0));
    const docpeek::JsonbView doc(docpeek::Bytes(blob, size));

    docpeek::TextStore store;  // Used only if the text has escapes.
    const auto name = doc["name"].get_text(store);
    if (name) {
      std::cout << *name << '\n';
    } else {
      std::cerr << name.error() << '\n';
    }
  }
  sqlite3_finalize(rows);
  sqlite3_close(database);
  return is_ready ? 0 : 1;
}
