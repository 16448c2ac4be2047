#include "bench/data.h"

#include <cstddef>
#include <deque>
#include <filesystem>
#include <iostream>
#include <map>
#include <random>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "docpeek/from_json.h"

namespace docpeek::bench {
namespace {

std::string_view keep(std::string bytes) {
  constexpr size_t kPadding = 64;
  static std::deque<std::string> kept;
  const size_t size = bytes.size();
  return {kept.emplace_back(std::move(bytes.append(kPadding, ' '))).data(),
          size};
}

std::string_view read(const std::string& path) {
  const absl::StatusOr<MappedFile> file = MappedFile::open(path);
  require(file.ok(), path);
  return keep(std::string(file->bytes()));
}

Texts lines_of(std::string_view text) {
  Texts lines;
  for (const absl::string_view line :
       absl::StrSplit(internal::as_absl(text), '\n', absl::SkipEmpty())) {
    lines.push_back(internal::as_std(line));
  }
  return lines;
}

Texts records_of(Format format, std::string_view bytes) {
  Texts records;
  for (const AnyView record : AnyRecords(format, bytes)) {
    require(record.ok(), record.error().message());
    records.push_back(bytes.substr(record.offset(), *record.byte_size()));
  }
  return records;
}

class Inventor {
 public:
  std::string record(const std::string& set) {
    if (set == "zips") {
      return absl::StrCat(
          R"({"_id":{"$oid":")", absl::Hex(random_(), absl::kZeroPad8),
          R"(0000000000000000"},"city":)", text(9), R"(,"zip":)", text(5),
          R"(,"loc":{"y":)", real(), R"(,"x":)", real(), R"(},"pop":)",
          random_() % 90'000, R"(,"state":)", text(2), "}");
    }
    if (set == "quakes") {
      return absl::StrCat(
          R"({"type":"Feature","properties":{)", members(kQuake),
          R"(},"geometry":{"type":"Point","coordinates":[)", real(), ",",
          real(), ",", real(), R"(]},"id":)", text(10), "}");
    }
    if (set == "citm") {
      std::string performances;
      for (int i = 0; i < 240; ++i) {
        absl::StrAppend(&performances, i > 0 ? "," : "", "{",
                        members("i:eventId i:id t:logo"),
                        R"(,"seatCategories":[{"areas":[{)", members(kUser),
                        R"(}],"seatCategoryId":7}]})");
      }
      return R"({"performances":[)" + performances + "]}";
    }
    return absl::StrCat(
        R"({"metadata":{)", members("s:result_type s:iso_language_code"), "},",
        members("t:created_at i:id s:id_str u:text t:source "
                "n:in_reply_to_status_id n:in_reply_to_user_id"),
        R"(,"user":{)", members(kUser), "},",
        members("n:geo n:place i:retweet_count s:lang"), "}");
  }

 private:
  // Before each key, its type: short text, long text, Unicode, integer, real,
  // or an integer that is often null.
  static constexpr const char* kQuake =
      "r:mag t:place i:time i:updated i:tz t:url t:detail n:felt n:cdi n:mmi "
      "s:alert s:status i:tsunami i:sig s:net "
      "s:code s:ids s:sources t:types n:nst r:dmin r:rms n:gap s:magType "
      "s:type t:title";
  static constexpr const char* kUser =
      "i:id s:id_str u:name s:screen_name s:location u:description n:url "
      "i:followers_count i:friends_count "
      "t:created_at t:profile_image_url t:profile_banner_url "
      "s:profile_text_color";

  std::string text(size_t size) {
    std::string letters(1 + size / 2 + random_() % size, ' ');
    for (char& letter : letters) {
      letter = static_cast<char>('a' + random_() % 26);
    }
    return '"' + letters + '"';
  }

  std::string real() {
    return absl::StrCat(random_() % 180, ".", 1 + random_() % 99'999, "1");
  }

  std::string value(char type) {
    if (type == 's' || type == 't') return text(type == 's' ? 8 : 48);
    if (type == 'u') {
      return text(8).insert(1, "日本語のテキスト、そして少しの ");
    }
    if (type == 'r') return real();
    return type == 'n' && random_() % 2 == 0
               ? "null"
               : absl::StrCat(random_() % 100'000);
  }

  std::string members(const char* fields) {
    std::string out;
    for (const absl::string_view field : absl::StrSplit(fields, ' ')) {
      absl::StrAppend(&out, out.empty() ? "\"" : ",\"", field.substr(2),
                      "\":", value(field[0]));
    }
    return out;
  }

  std::mt19937 random_;
};

}  // namespace

DataSet make_set(std::string name, std::string path, std::string lines) {
  DataSet set{
      std::move(name), std::move(path), lines_of(keep(std::move(lines))), {}};
  for (const Format format : kAllFormats) {
    std::string bytes;
    JsonParser parser(format);
    for (const std::string_view line : set.json) {
      bytes += parser.parse(line).value();
    }
    set.binary[static_cast<size_t>(format)] =
        records_of(format, keep(std::move(bytes)));
  }
  return set;
}

DataSet invent_set(const std::string& name, std::string path, size_t count) {
  Inventor inventor;
  std::string lines;
  for (size_t i = 0; i < count; ++i) lines += inventor.record(name) + "\n";
  return make_set(name, std::move(path), std::move(lines));
}

DataSet load_set(const std::string& folder, const std::string& name) {
  const std::map<std::string, std::pair<const char*, size_t>> paths_and_sizes =
      {{"statuses", {"user.screen_name", 100}},
       {"quakes", {"properties.title", 1707}},
       {"zips", {"state", 29'470}},
       {"citm", {"performances[200].seatCategories[0].seatCategoryId", 1}}};
  const auto [path, size] = paths_and_sizes.at(name);
  const std::string stem = folder + "/" + name + ".";
  if (!std::filesystem::exists(stem + "bson")) {
    std::cerr << "bench: no " << stem << "bson; using generated records\n";
    return invent_set(name, path, size);
  }
  DataSet set{
      name,
      path,
      size == 1 ? Texts{read(stem + "json")} : lines_of(read(stem + "jsonl")),
      {}};
  for (const Format format : kAllFormats) {
    set.binary[static_cast<size_t>(format)] =
        records_of(format, read(stem + std::string(to_string(format))));
  }
  return set;
}

std::string title_of(Format format) {
  return absl::AsciiStrToUpper(std::string(to_string(format)));
}

}  // namespace docpeek::bench
