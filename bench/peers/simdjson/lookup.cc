// Lookups with simdjson's On-Demand parser, for bench/loaded_peers.cc. The
// records are JSON texts, each with simdjson's padding after it.

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "simdjson.h"

namespace {

struct Slice {
  const char* data;
  size_t size;
};

std::vector<std::string_view> keys_of(std::string_view path) {
  std::vector<std::string_view> keys;
  for (size_t dot = path.find('.'); dot != std::string_view::npos;
       dot = path.find('.')) {
    keys.push_back(path.substr(0, dot));
    path.remove_prefix(dot + 1);
  }
  keys.push_back(path);
  return keys;
}

// The text lasts until the next call.
std::string_view text_at(Slice record, std::span<const std::string_view> keys) {
  static simdjson::ondemand::parser parser;
  simdjson::ondemand::document doc = parser.iterate(
      record.data, record.size, record.size + simdjson::SIMDJSON_PADDING);
  auto value = doc[keys.front()];
  for (const std::string_view key : keys.subspan(1)) value = value[key];
  return value.get_string().value();
}

}  // namespace

extern "C" [[gnu::flatten]] size_t lookup_pass(const Slice* records,
                                               size_t count, const char* path,
                                               Slice* texts) {
  static std::deque<std::string> kept;
  const std::vector<std::string_view> keys = keys_of(path);
  size_t total = 0;
  for (size_t i = 0; i < count; ++i) {
    const std::string_view text = text_at(records[i], keys);
    total += text.size();
    if (texts != nullptr) {
      texts[i] = {kept.emplace_back(text).data(), text.size()};
    }
  }
  return total;
}
