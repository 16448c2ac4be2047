// Finds records by key: in a FileIndex, and in SQLite by primary key.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <random>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "absl/strings/str_cat.h"
#include "bench/suites.h"
#include "docpeek/file_index.h"
#include "docpeek/output_file.h"
#include "docpeek/records.h"
#include "docpeek/writer.h"
#include <sqlite3.h>

namespace docpeek::bench {
namespace {

constexpr size_t kIndexedRecords = 1'000'000;
constexpr size_t kKeysInPass = 100'000;

// A table in a mapped file, with all that makes SQLite quickest: the key is the
// table's own, the lock is kept, and one transaction spans all the lookups.
class KeyedTable {
 public:
  KeyedTable(const std::string& path, bool has_text_keys) {
    require(sqlite3_open_v2(path.c_str(), &database_,
                            SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE |
                                SQLITE_OPEN_NOMUTEX,
                            nullptr) == SQLITE_OK,
            path);
    execute("PRAGMA locking_mode=EXCLUSIVE; PRAGMA mmap_size=2000000000");
    execute(has_text_keys
                ? "CREATE TABLE t(id TEXT PRIMARY KEY, doc) WITHOUT ROWID"
                : "CREATE TABLE t(id INTEGER PRIMARY KEY, doc)");
    execute("PRAGMA cache_size=-500000; BEGIN");
    prepare("INSERT INTO t VALUES(?, ?)");
  }
  KeyedTable(const KeyedTable&) = delete;
  KeyedTable& operator=(const KeyedTable&) = delete;
  ~KeyedTable() {
    sqlite3_finalize(statement_);
    sqlite3_close(database_);
  }

  void insert(const auto& key, std::string_view record) {
    bind(key);
    sqlite3_bind_blob64(statement_, 2, record.data(), record.size(), nullptr);
    require(sqlite3_step(statement_) == SQLITE_DONE, "inserting");
  }
  void begin_reading() {
    execute("COMMIT; VACUUM; BEGIN");
    prepare("SELECT doc FROM t WHERE id = ?");
  }
  // The bytes last until the next call.
  std::string_view find(const auto& key) {
    bind(key);
    if (sqlite3_step(statement_) != SQLITE_ROW) return {};
    return {static_cast<const char*>(sqlite3_column_blob(statement_, 0)),
            static_cast<size_t>(sqlite3_column_bytes(statement_, 0))};
  }

 private:
  void execute(const char* sql) {
    require(
        sqlite3_exec(database_, sql, nullptr, nullptr, nullptr) == SQLITE_OK,
        sql);
  }
  void prepare(const char* sql) {
    sqlite3_finalize(statement_);
    require(sqlite3_prepare_v2(database_, sql, -1, &statement_, nullptr) ==
                SQLITE_OK,
            sql);
  }
  void bind(int64_t key) {
    sqlite3_reset(statement_);
    sqlite3_bind_int64(statement_, 1, key);
  }
  void bind(const std::string& key) {
    sqlite3_reset(statement_);
    sqlite3_bind_text(statement_, 1, key.data(), static_cast<int>(key.size()),
                      nullptr);
  }

  sqlite3* database_ = nullptr;
  sqlite3_stmt* statement_ = nullptr;
};

// Writes {_id: key, n: position, doc: one of `set`} for each key.
template <class F, class Key>
std::string keyed_records(const DataSet& set, const std::vector<Key>& keys) {
  const Texts& docs = set.in(F::kFormat);
  std::string bytes;
  Writer<F> out(bytes);
  for (size_t n = 0; n < keys.size(); ++n) {
    out.begin_object().member("_id", keys[n]).member("n", n);
    out.member("doc", View<F>(docs[n % docs.size()])).end_object();
    require(out.finish().ok(), "writing a record");
  }
  return bytes;
}

// Each job adds up the "n" of the records that it finds.
template <class Key>
void add_key_jobs(const DataSet& set, const std::vector<Key>& keys,
                  const std::string& column, const std::string& folder,
                  Jobs& jobs) {
  const auto asked = std::make_shared<std::vector<Key>>();
  size_t expected = 0;
  std::mt19937 random(1);  // NOLINT(*-random-generator-seed)
  while (asked->size() < kKeysInPass) {
    const size_t n = random() % keys.size();
    asked->push_back(keys[n]);
    expected += n;
  }
  const auto add = [&](const std::string& row, const auto& find) {
    const auto pass = [asked, find] {
      size_t sum = 0;
      for (const Key& key : *asked) {
        sum += find(key)["n"].template get<size_t>().value_or(0);
      }
      return sum;
    };
    require(pass() == expected, row);
    jobs.push_back(
        {"one of a million records", row, column, kKeysInPass, pass});
  };

  const std::string stem = folder + "/" + column;
  const auto table = std::make_shared<KeyedTable>(
      stem + ".db", /*has_text_keys=*/!std::is_integral_v<Key>);
  const std::string rows = keyed_records<Jsonb>(set, keys);
  for (size_t n = 0; const JsonbView row : Records<Jsonb>(rows)) {
    table->insert(keys[n++], std::string_view(rows).substr(row.offset(),
                                                           *row.byte_size()));
  }
  table->begin_reading();
  add(absl::StrCat("SQLite ", sqlite3_libversion(), ", by primary key"),
      [table](const Key& key) { return JsonbView(table->find(key)); });

  const auto add_index = [&]<class F>(F /*format*/) {
    const std::string name(F::kName);
    require(replace_file(stem + name, keyed_records<F>(set, keys)).ok(), stem);
    add("`FileIndex::find`, " + name,
        [index = FileIndex<F>::build(stem + name, "_id").value()](
            const Key& key) { return index.find(key); });
  };
#define DOCPEEK_ADD_INDEX(F) add_index(F());
  DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_ADD_INDEX)
#undef DOCPEEK_ADD_INDEX
}

}  // namespace

void add_indexes(const DataSet& zips, const std::string& scratch, Jobs& jobs) {
  std::vector<int64_t> numbers(kIndexedRecords);
  std::iota(numbers.begin(), numbers.end(), 0);
  // NOLINTNEXTLINE(*-random-generator-seed)
  std::ranges::shuffle(numbers, std::mt19937(1));
  std::vector<std::string> texts;
  texts.reserve(numbers.size());
  for (const int64_t number : numbers) {
    texts.push_back(absl::StrCat("user", number, "@example.com"));
  }
  add_key_jobs(zips, numbers, "integers", scratch, jobs);
  add_key_jobs(zips, texts, "text", scratch, jobs);
}

}  // namespace docpeek::bench
