// Decodes each record into one struct that is used again.

#include "docpeek/structs.h"

#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bench/suites.h"
#include "nlohmann/json.hpp"
#include "tests/support/data_sets.h"

namespace docpeek::bench {
namespace {

using test::Geometry;
using test::Location;
using test::Properties;
using test::Quake;
using test::Zip;

// Calls `read(key, field)` for each field until it returns true, and returns
// whether it did. read_by_hand() and read_from_nlohmann() share these lists.
template <class Read>
bool any_field(Properties& p, const Read& read) {
  return read("mag", p.mag) || read("place", p.place) || read("time", p.time) ||
         read("updated", p.updated) || read("tz", p.tz) || read("url", p.url) ||
         read("detail", p.detail) || read("felt", p.felt) ||
         read("cdi", p.cdi) || read("mmi", p.mmi) || read("alert", p.alert) ||
         read("status", p.status) || read("tsunami", p.tsunami) ||
         read("sig", p.sig) || read("net", p.net) || read("code", p.code) ||
         read("ids", p.ids) || read("sources", p.sources) ||
         read("types", p.types) || read("nst", p.nst) || read("dmin", p.dmin) ||
         read("rms", p.rms) || read("gap", p.gap) ||
         read("magType", p.magType) || read("type", p.type) ||
         read("title", p.title);
}
template <class Read>
bool any_field(Geometry& g, const Read& read) {
  return read("type", g.type) || read("coordinates", g.coordinates);
}
template <class Read>
bool any_field(Quake& q, const Read& read) {
  return read("type", q.type) || read("properties", q.properties) ||
         read("geometry", q.geometry) || read("id", q.id);
}
template <class Read>
bool any_field(Location& l, const Read& read) {
  return read("y", l.y) || read("x", l.x);
}
template <class Read>
bool any_field(Zip& z, const Read& read) {
  return read("_id", z._id) || read("city", z.city) || read("zip", z.zip) ||
         read("loc", z.loc) || read("pop", z.pop) || read("state", z.state);
}

template <class T>
concept Record = internal::OneOf<T, Properties, Geometry, Quake, Location, Zip>;

// What a careful user would write: one loop over the members, with a chain of
// ifs.
template <class T>
void read_by_hand(const BsonView& value, T& out) {
  if constexpr (Record<T>) {
    for (const auto member : value.members()) {
      const std::string_view key =
          member.key.get<std::string_view>().value_or("");
      any_field(out, [&](std::string_view name, auto& field) {
        if (key == name) read_by_hand(member.value, field);
        return key == name;
      });
    }
  } else if constexpr (internal::structs::Nullable<T>) {
    value.is_null() ? out.reset() : read_by_hand(value, out.emplace());
  } else if constexpr (std::same_as<T, std::vector<double>>) {
    out.clear();
    for (const BsonView element : value.elements()) {
      out.push_back(element.get<double>().value_or(0));
    }
  } else if constexpr (std::same_as<T, std::string>) {
    out = text_of(value);
  } else {
    out = value.get<T>().value_or(T());
  }
}

template <class T>
void read_from_nlohmann(const nlohmann::json& value, T& out) {
  if constexpr (Record<T>) {
    any_field(out, [&](const char* name, auto& field) {
      read_from_nlohmann(value.at(name), field);
      return false;
    });
  } else if constexpr (internal::structs::Nullable<T>) {
    value.is_null() ? out.reset() : read_from_nlohmann(value, out.emplace());
  } else {
    value.get_to(out);
  }
}

template <class T>
void add_set(const DataSet& set, Jobs& jobs) {
  std::vector<T> expected(set.json.size());
  for (size_t i = 0; i < expected.size(); ++i) {
    read_by_hand(BsonView(set.in(Format::kBson)[i]), expected[i]);
  }
  const auto add = [&](const std::string& reader, Format format, auto read) {
    const auto value = std::make_shared<T>();
    for (size_t i = 0; i < expected.size(); ++i) {
      require(read(set.in(format)[i], *value) && *value == expected[i],
              reader + " on " + set.name);
    }
    jobs.push_back(job_over("structs", reader, set.name, set.in(format),
                            [value, read](std::string_view record) -> size_t {
                              return read(record, *value);
                            }));
  };
  add("BSON by hand", Format::kBson, [](std::string_view record, T& out) {
    read_by_hand(BsonView(record), out);
    return true;
  });
  for_each_format([&]<class F>(F) {
    add(title_of(F::kFormat) + " `decode`", F::kFormat,
        [](std::string_view record, T& out) {
          return decode(View<F>(record), out).ok();
        });
  });
  if constexpr (!std::same_as<T, Zip>) {  // nlohmann cannot read an ObjectId.
    add("nlohmann `from_bson` and `get`", Format::kBson,
        [](std::string_view record, T& out) DOCPEEK_OUTLINE {
          read_from_nlohmann(nlohmann::json::from_bson(record), out);
          return true;
        });
  }
}

}  // namespace

void add_structs(std::span<const DataSet> sets, Jobs& jobs) {
  add_set<Quake>(sets[1], jobs);
  add_set<Zip>(sets[2], jobs);
}

}  // namespace docpeek::bench
