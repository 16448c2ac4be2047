// Changes one field of each record, and builds a tree of each.

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "bench/libbson_peer.h"
#include "bench/suites.h"
#include "docpeek/edit.h"
#include "docpeek/value.h"
#include "nlohmann/json.hpp"
#include "tests/support/sqlite_peer.h"

namespace docpeek::bench {
namespace {

constexpr int32_t kFollowers = 12345;

// Copies the members from `members` on to `out`, and gives the one with this
// key to `replace` instead.
template <class Replace>
void copy_members(bson_iter_t& members, const char* key, bson_t& out,
                  const Replace& replace) {
  while (bson_iter_next(&members)) {
    if (std::strcmp(bson_iter_key(&members), key) == 0) {
      replace();
    } else {
      bson_append_iter(&out, nullptr, 0, &members);
    }
  }
}

// Rebuilds the record with user.followers_count changed. A member that is not
// on the path is copied whole. Returns what `use(std::string_view)` makes of
// it.
template <class Use>
size_t rebuild_with_libbson(std::string_view record, const Use& use) {
  bson_iter_t outer;
  bson_iter_init_from_data(&outer, libbson::data_of(record), record.size());
  bson_t* const doc = bson_sized_new(record.size() + 64);
  copy_members(outer, "user", *doc, [&] {
    bson_iter_t inner;
    bson_t user;
    bson_iter_recurse(&outer, &inner);
    bson_append_document_begin(doc, "user", -1, &user);
    copy_members(inner, "followers_count", user, [&] {
      bson_append_int32(&user, "followers_count", -1, kFollowers);
    });
    bson_append_document_end(doc, &user);
  });
  const size_t result =
      use({reinterpret_cast<const char*>(bson_get_data(doc)), doc->len});
  bson_destroy(doc);
  return result;
}

void add_edits(const DataSet& statuses, Jobs& jobs) {
  const auto add = [&](const std::string& row, Format format,
                       const auto& edit) {
    for (const std::string_view record : statuses.in(format)) {
      Value expected = AnyView(format, record);
      expected["user"]["followers_count"] = kFollowers;
      require(edit(record,
                   [&](std::string_view bytes) -> size_t {
                     return expected == AnyView(format, bytes);
                   }) != 0,
              row);
    }
    jobs.push_back(job_over(
        title_of(format) + ", one field changed", row, statuses.name,
        statuses.in(format), [edit](std::string_view record) DOCPEEK_OUTLINE {
          return edit(record,
                      [](std::string_view bytes) { return bytes.size(); });
        }));
  };
  add("libbson", Format::kBson, [](std::string_view record, const auto& use) {
    return rebuild_with_libbson(record, use);
  });
  if (test::SqlitePeer::available()) {
    add("SQLite `jsonb_set`", Format::kJsonb,
        [sqlite = std::make_shared<test::SqlitePeer>(
             "SELECT jsonb_set(?, '$.user.followers_count', 12345)")](
            std::string_view record, const auto& use) {
          return use(sqlite->of_blob(record).value_or(""));
        });
  }
  for (const Format format : kAllFormats) {
    add("`Edit`", format,
        [format, edit = Edit().set("user.followers_count", kFollowers)](
            std::string_view record, const auto& use) {
          return use(edit.apply(AnyView(format, record)).value());
        });
  }
}

void add_trees(const DataSet& set, Jobs& jobs) {
  constexpr const char* kTable = "building and destroying a tree";
  for (const std::string_view record : set.in(Format::kBson)) {
    require(nlohmann::json::from_bson(record) ==
                nlohmann::json::parse(to_json(Value(BsonView(record))).value()),
            "Value on " + set.name);
  }
  jobs.push_back(job_over(kTable, "nlohmann `from_bson`", set.name,
                          set.in(Format::kBson),
                          [](std::string_view record) DOCPEEK_OUTLINE {
                            return nlohmann::json::from_bson(record).size();
                          }));
  for (const Format format : kAllFormats) {
    jobs.push_back(job_over(
        kTable, title_of(format) + " `Value`", set.name, set.in(format),
        [format](std::string_view record)
            DOCPEEK_OUTLINE { return Value(AnyView(format, record)).size(); }));
  }
}

}  // namespace

void add_changes(std::span<const DataSet> sets, Jobs& jobs) {
  add_edits(sets[0], jobs);
  // nlohmann cannot read the ObjectIds of zips.
  for (const DataSet& set : sets.first(2)) add_trees(set, jobs);
}

}  // namespace docpeek::bench
