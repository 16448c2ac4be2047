// The benchmarks' operations done with libbson, in its quickest idioms.

#ifndef DOCPEEK_BENCH_LIBBSON_PEER_H_
#define DOCPEEK_BENCH_LIBBSON_PEER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "bson/bson.h"

namespace docpeek::bench::libbson {

inline const uint8_t* data_of(std::string_view bytes) {
  return reinterpret_cast<const uint8_t*>(bytes.data());
}

// Calls `use(bson_iter_t*)` if the dotted path is there.
template <class Use>
void find(std::string_view record, const char* path, const Use& use) {
  bson_iter_t iterator;
  bson_iter_t found;
  if (bson_iter_init_from_data(&iterator, data_of(record), record.size()) &&
      bson_iter_find_descendant(&iterator, path, &found)) {
    use(&found);
  }
}

inline std::string_view text_at(std::string_view record, const char* path) {
  std::string_view text;
  find(record, path, [&](const bson_iter_t* found) {
    uint32_t size = 0;
    const char* const data = bson_iter_utf8(found, &size);
    text = {data, size};
  });
  return text;
}

inline bool validate(std::string_view record) {
  bson_t doc;
  return bson_init_static(&doc, data_of(record), record.size()) &&
         bson_validate(&doc, BSON_VALIDATE_UTF8, nullptr);
}

// Converts a record to relaxed Extended JSON, and returns what
// `use(std::string_view)` makes of the text.
template <class Use>
auto to_json(std::string_view record, const Use& use) {
  bson_t doc;
  bson_init_static(&doc, data_of(record), record.size());
  size_t size = 0;
  char* const text = bson_as_relaxed_extended_json(&doc, &size);
  auto result = use(std::string_view(text, size));
  bson_free(text);
  return result;
}

// Parses JSON lines into BSON. libbson is quickest with one reader over all the
// lines, so parse() must be given them in order.
class JsonReader {
 public:
  explicit JsonReader(std::string_view lines) : lines_(lines) {
    bson_init(&doc_);
  }
  JsonReader(const JsonReader&) = delete;
  JsonReader& operator=(const JsonReader&) = delete;
  ~JsonReader() { bson_destroy(&doc_); }

  std::string_view parse(std::string_view line) {
    if (line.data() == lines_.data()) {
      reader_.reset(bson_json_data_reader_new(true, size_t{1} << 14));
      bson_json_data_reader_ingest(reader_.get(), data_of(lines_),
                                   lines_.size());
    }
    bson_reinit(&doc_);
    if (bson_json_reader_read(reader_.get(), &doc_, nullptr) != 1) return {};
    return {reinterpret_cast<const char*>(bson_get_data(&doc_)), doc_.len};
  }

 private:
  bson_t doc_;
  std::string_view lines_;
  std::unique_ptr<bson_json_reader_t, void (*)(bson_json_reader_t*)> reader_{
      nullptr, bson_json_reader_destroy};
};

}  // namespace docpeek::bench::libbson

#endif  // DOCPEEK_BENCH_LIBBSON_PEER_H_
