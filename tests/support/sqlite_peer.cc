#include "tests/support/sqlite_peer.h"

#include <dlfcn.h>

#include <cstddef>
#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace docpeek::test {
namespace {

constexpr int kRow = 100;

void* library() {
  static void* const handle = [] {
    const char* const path = std::getenv("DOCPEEK_SQLITE");
    return path == nullptr || *path == 0 ? nullptr
                                         : dlopen(path, RTLD_NOW | RTLD_LOCAL);
  }();
  return handle;
}

template <class Signature>
Signature* function(const char* name) {
  return reinterpret_cast<Signature*>(dlsym(library(), name));
}

struct Api {
  using Bind = int(void*, int, const char*, int, void (*)(void*));

  int (*open)(const char*,
              void**) = function<int(const char*, void**)>("sqlite3_open");
  int (*close)(void*) = function<int(void*)>("sqlite3_close");
  int (*prepare)(void*, const char*, int, void**, const char**) =
      function<int(void*, const char*, int, void**, const char**)>(
          "sqlite3_prepare_v2");
  int (*finalize)(void*) = function<int(void*)>("sqlite3_finalize");
  int (*reset)(void*) = function<int(void*)>("sqlite3_reset");
  int (*step)(void*) = function<int(void*)>("sqlite3_step");
  Bind* bind_blob = function<Bind>("sqlite3_bind_blob");
  Bind* bind_text = function<Bind>("sqlite3_bind_text");
  const char* (*blob)(void*, int) =
      function<const char*(void*, int)>("sqlite3_column_blob");
  int (*bytes)(void*, int) = function<int(void*, int)>("sqlite3_column_bytes");
};

const Api& api() {
  static const Api loaded;
  return loaded;
}

}  // namespace

bool SqlitePeer::available() { return library() != nullptr; }

std::string SqlitePeer::version() {
  return function<const char*()>("sqlite3_libversion")();
}

SqlitePeer::SqlitePeer(const std::string& sql) {
  if (api().open(":memory:", &database_) != 0 ||
      api().prepare(database_, sql.c_str(), -1, &statement_, nullptr) != 0) {
    throw std::runtime_error("SQLite cannot prepare " + sql);
  }
}

SqlitePeer::~SqlitePeer() {
  api().finalize(statement_);
  api().close(database_);
}

std::optional<std::string_view> SqlitePeer::of_blob(std::string_view blob) {
  api().reset(statement_);
  api().bind_blob(statement_, 1, blob.data(), static_cast<int>(blob.size()),
                  nullptr);
  return step();
}

std::optional<std::string_view> SqlitePeer::of_text(std::string_view text) {
  api().reset(statement_);
  api().bind_text(statement_, 1, text.data(), static_cast<int>(text.size()),
                  nullptr);
  return step();
}

std::optional<std::string_view> SqlitePeer::step() {
  if (api().step(statement_) != kRow) return std::nullopt;
  const char* const data = api().blob(statement_, 0);
  return std::string_view(data,
                          static_cast<size_t>(api().bytes(statement_, 0)));
}

}  // namespace docpeek::test
