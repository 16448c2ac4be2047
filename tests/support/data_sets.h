// The records of the quakes and zips sets, as structs.

#ifndef DOCPEEK_TESTS_SUPPORT_DATA_SETS_H_
#define DOCPEEK_TESTS_SUPPORT_DATA_SETS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "docpeek/bson/identifiers.h"

namespace docpeek::test {

struct Location {
  double y = 0;
  double x = 0;

  bool operator==(const Location&) const = default;
};

struct Zip {
  ObjectId _id;  // NOLINT(*-identifier-naming, *-reserved-identifier)
  std::string city;
  std::string zip;
  Location loc;
  int64_t pop = 0;
  std::string state;

  bool operator==(const Zip&) const = default;
};

struct Properties {
  double mag = 0;
  std::string place;
  int64_t time = 0;
  int64_t updated = 0;
  int32_t tz = 0;
  std::string url;
  std::string detail;
  std::optional<int32_t> felt;
  std::optional<double> cdi;
  std::optional<double> mmi;
  std::optional<std::string> alert;
  std::string status;
  int32_t tsunami = 0;
  int32_t sig = 0;
  std::string net;
  std::string code;
  std::string ids;
  std::string sources;
  std::string types;
  std::optional<int32_t> nst;
  std::optional<double> dmin;
  std::optional<double> rms;
  std::optional<double> gap;
  std::string magType;
  std::string type;
  std::string title;

  bool operator==(const Properties&) const = default;
};

struct Geometry {
  std::string type;
  std::vector<double> coordinates;

  bool operator==(const Geometry&) const = default;
};

struct Quake {
  std::string type;
  Properties properties;
  Geometry geometry;
  std::string id;

  bool operator==(const Quake&) const = default;
};

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_DATA_SETS_H_
