#include "python/native/datasets.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/arrow.h"
#include "docpeek/collections.h"
#include "docpeek/dataset.h"
#include "docpeek/mongo.h"
#include "docpeek/pattern.h"
#include "docpeek/records.h"
#include "python/native/decode.h"
#include "python/native/encode.h"
#include "python/native/views.h"
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace docpeek::python {
namespace {

using ByteRange = std::pair<uint64_t, uint64_t>;

// How far the latest pass over a file has come. Any thread may look.
struct Gauge {
  std::atomic<uint64_t> records = 0;
  std::atomic<double> fraction = -1;  // Negative if it is unknown.
};

struct Source {
  Source with(Dataset other) const { return {std::move(other), bounds, gauge}; }

  Dataset dataset;
  mongo::Options bounds;
  std::shared_ptr<Gauge> gauge;
};

// Returns what `work` does, which runs without the GIL and gives a StatusOr.
template <class Work>
auto wait_for(const Work& work) {
  decltype(work()) outcome;
  without_gil([&] { outcome = work(); });
  return value_of(std::move(outcome));
}

std::string string_of(const nb::bytes& bytes) {
  return {bytes.c_str(), bytes.size()};
}

Source open_source(const std::vector<nb::bytes>& paths, InputOptions input,
                   bool skip_invalid, bool use_indexes, size_t threads,
                   size_t memory, uint64_t max_pairs,
                   std::optional<int64_t> now, std::optional<uint64_t> seed) {
  auto gauge = std::make_shared<Gauge>();
  input.catch_sigbus = true;
  input.replay_memory = memory;
  const mongo::Options bounds{
      .memory = memory,
      .invalid_utf8 = input.invalid_utf8,
      .max_pairs = max_pairs,
      .now = now ? std::optional(DateTime{*now}) : std::nullopt,
      .seed = seed};
  const auto on_wait = [gauge](const Progress& progress) {
    gauge->records = progress.records;
    gauge->fraction = progress.fraction.value_or(-1);
    return check_signals();
  };
  const DatasetOptions options{.input = std::move(input),
                               .threads = threads,
                               .skip_invalid = skip_invalid,
                               .on_wait = on_wait,
                               .on_note = take_note,
                               .use_indexes = use_indexes,
                               .view_options = bounds};
  std::vector<std::string> names;
  std::ranges::transform(paths, std::back_inserter(names), string_of);
  return {wait_for([&] { return Dataset::open_all(names, options); }), bounds,
          gauge};
}

// Calls `parse` with the text of a query, or with a view of its Python value.
template <class Parse>
auto compile(nb::handle query, const Parse& parse) {
  if (nb::isinstance<nb::str>(query)) return parsed(parse(utf8_of(query)));
  nb::dict holder;
  holder["query"] = query;
  const std::string bytes = encode(holder, Format::kBson);
  return parsed(parse(AnyView(BsonView(bytes)["query"])));
}

std::optional<mongo::Filter> filter_of(const Source& source,
                                       nb::handle filter) {
  if (filter.is_none()) return std::nullopt;
  return compile(filter, [&](const auto& query) {
    return mongo::Filter::parse(query, source.bounds);
  });
}

Source find_in(const Source& source, nb::handle filter, nb::handle projection,
               nb::handle sort, uint64_t skip, std::optional<uint64_t> limit) {
  mongo::Find find{.skip = skip, .limit = limit};
  find.filter = filter_of(source, filter);
  if (!projection.is_none()) {
    find.projection = compile(projection, [&](const auto& query) {
      return mongo::Projection::parse(query, source.bounds);
    });
  }
  if (!sort.is_none()) {
    find.sort = compile(
        sort, [](const auto& query) { return mongo::Sort::parse(query); });
  }
  return source.with(
      source.dataset.with(mongo::Pipeline::find(find, source.bounds)));
}

// `collections` has a Source for each name, or BSON records back to back.
Source aggregate(const Source& source, nb::handle stages,
                 const nb::dict& collections) {
  Dataset dataset = source.dataset;
  const auto held = std::make_shared<std::map<std::string, std::string>>();
  for (const auto [key, documents] : collections) {
    const std::string name(utf8_of(key));
    if (nb::isinstance<nb::bytes>(documents)) {
      (*held)[name] = string_of(nb::borrow<nb::bytes>(documents));
    } else {
      dataset = dataset.with_collection(
          name, nb::cast<const Source&>(documents).dataset);
    }
  }
  mongo::Options options = source.bounds;
  options.collections =
      [held](const std::string& name,
             const mongo::TakeResult& take) -> absl::StatusOr<bool> {
    const auto found = held->find(name);
    if (found == held->end()) return false;
    for (const BsonView record : Records<Bson>(found->second)) {
      if (absl::Status status = take(record); !status.ok()) return status;
    }
    return true;
  };
  return source.with(dataset.with(compile(stages, [&](const auto& query) {
    return mongo::Pipeline::parse(query, options);
  })));
}

Source distinct_in(const Source& source, const nb::str& field,
                   nb::handle filter) {
  return source.with(source.dataset.with(parsed(mongo::Pipeline::distinct(
      utf8_of(field), filter_of(source, filter), source.bounds))));
}

// Returns the types at each path, and how many values are at none of them.
nb::tuple schema_of(const Source& source) {
  const Schema schema = wait_for([&] { return source.dataset.schema(); });
  nb::dict paths;
  schema.for_each([&](const SchemaEntry& entry) {
    nb::dict types;
    for (const auto [type, count] : entry.types) {
      types[any_text(to_string(type))] = count;
    }
    paths[any_text(entry.path)] = types;
  });
  return nb::make_tuple(paths, schema.left_out());
}

// Returns the bytes at each path, and how many values are at none of them.
nb::tuple sizes_of(const Source& source) {
  const Schema schema = wait_for([&] { return source.dataset.schema(); });
  nb::dict paths;
  schema.for_each_with_bytes([&](const SchemaEntry& entry, uint64_t bytes) {
    paths[any_text(entry.path)] = bytes;
  });
  return nb::make_tuple(paths, schema.left_out());
}

// Iterates over a dataset.
struct Values {
  Dataset::Reader reader;
  SharedBuffer shared;  // Its owner has the chunk that `rest` lies in.
  std::span<const AnyView> rest = {};
  std::unique_ptr<const Chunk> waiting = nullptr;  // The chunk after that.
  bool is_waiting = false;
  bool has_ended = false;
};

bool take_chunk(Values& values) {
  if (values.is_waiting) {
    PyErr_SetString(PyExc_ValueError,
                    "the iterator is in use by another thread");
    throw nb::python_error();
  }
  if (values.has_ended) return false;
  values.is_waiting = true;
  // A warning may raise, and the chunk must not be lost then.
  absl::StatusOr<std::unique_ptr<const Chunk>> chunk;
  const absl::Cleanup keep = [&] {
    values.is_waiting = false;
    if (!chunk.ok()) return;
    values.has_ended = *chunk == nullptr;
    values.waiting = *std::move(chunk);
  };
  without_gil([&] { chunk = values.reader.next(); });
  if (!chunk.ok()) raise(chunk.status());
  return true;
}

PyObject* next_value(PyObject* self) {
  return in_slot(nullptr, [&]() -> PyObject* {
    auto& values = value_in<Values>(self);
    while (values.rest.empty()) {
      if (values.waiting) {
        const std::span<const AnyView> all = values.waiting->values();
        values.shared.owner = owner_of(std::move(values.waiting));
        values.rest = all;
      } else if (!take_chunk(values)) {
        return nullptr;
      }
    }
    const AnyView value = values.rest.front();
    values.rest = values.rest.subspan(1);
    // Decoding may run Python code, and so let another thread move on.
    const SharedBuffer shared = values.shared;
    return to_python(value, shared).release().ptr();
  });
}

// Returns a capsule of Arrow's PyCapsule interface, with what `fill` exports.
template <class Struct, class Fill>
nb::capsule arrow_capsule(const char* name, const Fill& fill) {
  auto* const exported = new Struct{};
  nb::capsule capsule(exported, name, [](void* owned) noexcept {
    const std::unique_ptr<Struct> held(static_cast<Struct*>(owned));
    if (held->release != nullptr) held->release(held.get());
  });
  absl::Status status;
  without_gil([&] { status = fill(exported); });
  if (!status.ok()) raise(status);
  return capsule;
}

// What docpeek.Table asks of one stream, and how that has failed.
struct TableRequest {
  std::vector<std::string> fields;
  std::optional<uint64_t> sample;
  bool flatten = false;
  bool refuse_sparse = false;
  // The stream may outlive the request.
  std::shared_ptr<absl::Status> failure = std::make_shared<absl::Status>();
};

// Returns null for None.
const ArrowSchema* schema_in(nb::handle capsule) {
  if (capsule.is_none()) return nullptr;
  const auto* const schema = static_cast<const ArrowSchema*>(
      PyCapsule_GetPointer(capsule.ptr(), "arrow_schema"));
  if (schema == nullptr) throw nb::python_error();
  if (schema->release == nullptr) {
    throw nb::value_error("the schema has been released");
  }
  return schema;
}

nb::capsule arrow_stream(const Source& source, const TableRequest& request,
                         nb::handle schema, nb::handle wish) {
  arrow::Options options{
      .sample = request.sample,
      .flatten = request.flatten,
      .refuse_sparse = request.refuse_sparse,
      .on_error = [failure = request.failure](const absl::Status& error) {
        *failure = error;
      }};
  for (const std::string& field : request.fields) {
    const absl::StatusOr<Path> path = Path::parse(field);
    options.fields.push_back(parsed(
        path.ok() || field.starts_with('/') ? path : parse_pattern(field)));
  }
  if (const ArrowSchema* const given = schema_in(schema)) {
    options.table = value_of(arrow::import_schema(*given));
  }
  if (const ArrowSchema* const wished = schema_in(wish)) {
    options = wait_for([&] {
      return arrow::with_requested_schema(source.dataset, *wished, options);
    });
  }
  return arrow_capsule<ArrowArrayStream>(
      "arrow_array_stream", [&](ArrowArrayStream* out) {
        return arrow::export_stream(source.dataset, options, out);
      });
}

void define_table_request(nb::module_& module) {
  nb::class_<TableRequest>(module, "TableRequest", nb::is_final())
      .def(nb::init<>())
      .def_rw("fields", &TableRequest::fields)
      .def_rw("sample", &TableRequest::sample, nb::arg().none())
      .def_rw("flatten", &TableRequest::flatten)
      .def_rw("refuse_sparse", &TableRequest::refuse_sparse)
      .def("raise_failure", [](const TableRequest& self) {
        // A signal's handler raises an exception of its own.
        if (!self.failure->ok() && !absl::IsCancelled(*self.failure)) {
          raise(*self.failure);
        }
      });
}

std::vector<ByteRange> split_file(const nb::bytes& path, size_t parts,
                                  InputOptions options) {
  options.catch_sigbus = true;
  options.should_stop = [] { return !check_signals(); };
  std::vector<ByteRange> ranges;
  for (const auto [begin, end] : wait_for([&, name = string_of(path)] {
         return split(name, parts, options);
       })) {
    ranges.emplace_back(begin, end);
  }
  return ranges;
}

nb::list collections_in(const nb::bytes& path, InputOptions options) {
  const auto take_notice = [](const Notice& notice) {
    take_note({notice.is_damage ? absl::StatusCode::kDataLoss
                                : absl::StatusCode::kUnknown,
               notice.message});
  };
  options.catch_sigbus = true;
  options.on_notice = take_notice;
  options.should_stop = [] { return !check_signals(); };
  const auto decoded = [](const std::string& document) {
    return decode(BsonView(document), InvalidUtf8::kError);
  };
  nb::list all;
  for (const CollectionInfo& each : wait_for([&, name = string_of(path)] {
         return list_collections(name, options);
       })) {
    nb::list indexes;
    for (const std::string& index : each.indexes) {
      indexes.append(decoded(index));
    }
    nb::dict described;
    described["ns"] = any_text(each.name);
    described["kind"] = any_text(to_string(each.kind));
    described["documents"] = each.documents;
    described["bytes"] = each.bytes;
    described["options"] = decoded(each.options);
    described["indexes"] = indexes;
    all.append(described);
  }
  return all;
}

void set_moment(InputOptions& options, const std::optional<std::string>& at,
                const std::vector<nb::bytes>& oplogs) {
  if (at) options.at = parsed(Moment::parse(*at));
  std::ranges::transform(oplogs, std::back_inserter(options.oplogs), string_of);
}

void define_input_options(nb::module_& module) {
  nb::enum_<FileFormat> formats(module, "FileFormat");
  for (const FileFormat format : kAllFileFormats) {
    formats.value(std::string(to_string(format)).c_str(), format);
  }
  nb::class_<InputOptions>(module, "InputOptions", nb::is_final())
      .def(nb::init<>())
      .def_rw("format", &InputOptions::format, nb::arg().none())
      .def_rw("max_record_size", &InputOptions::max_record_size,
              nb::arg().none())
      .def_rw("collection", &InputOptions::collection)
      .def_rw("table", &InputOptions::table)
      .def_rw("column", &InputOptions::column)
      .def_rw("with_columns", &InputOptions::with_columns)
      .def_rw("lenient", &InputOptions::lenient)
      .def_rw("unwrap_array", &InputOptions::unwrap_array)
      .def_rw("invalid_utf8", &InputOptions::invalid_utf8)
      .def_rw("recover", &InputOptions::recover)
      .def("set_moment", set_moment, nb::arg().none(), nb::arg())
      .def("set_range", [](InputOptions& self, uint64_t begin, uint64_t end) {
        self.range = {begin, end};
      });
}

}  // namespace

void define_datasets(nb::module_& module) {
  using nb::arg;
  define_input_options(module);
  define_table_request(module);
  const std::array<PyType_Slot, 3> slots = {
      {{Py_tp_iter, reinterpret_cast<void*>(PyObject_SelfIter)},
       {Py_tp_iternext, reinterpret_cast<void*>(next_value)},
       {0, nullptr}}};
  const nb::class_<Values> values(module, "_Values",
                                  nb::type_slots(slots.data()), nb::is_final());
  nb::class_<Source>(module, "Source", nb::is_final())
      .def("find", find_in, arg().none(), arg().none(), arg().none(), arg(),
           arg().none())
      .def("aggregate", aggregate)
      .def("distinct", distinct_in, arg(), arg().none())
      .def("where",
           [](const Source& self, const nb::str& text) {
             return self.with(
                 self.dataset.with(parsed(Filter::parse(utf8_of(text)))));
           })
      .def("select",
           [](const Source& self, const nb::str& text) {
             return self.with(
                 self.dataset.with(parsed(Query::parse(utf8_of(text)))));
           })
      .def("count",
           [](const Source& self) {
             return wait_for([&] { return self.dataset.count(); });
           })
      .def("schema", schema_of)
      .def("bytes_by_path", sizes_of)
      .def("with_origin",
           [](const Source& self) {
             return self.with(self.dataset.with_origin());
           })
      .def("values",
           [](const Source& self) {
             return Values{self.dataset.read(), {{}, self.bounds.invalid_utf8}};
           })
      .def("progress",
           [](const Source& self) {
             return nb::make_tuple(self.gauge->records.load(),
                                   self.gauge->fraction.load());
           })
      .def("arrow_stream", arrow_stream, arg(), arg().none(), arg().none());
  module.def("open", open_source, arg(), arg(), arg(), arg(), arg(), arg(),
             arg(), arg().none(), arg().none());
  module.def("split", split_file);
  module.def("collections", collections_in);
  module.def("is_collection_pattern", [](const std::string& name) {
    return is_collection_pattern(name);
  });
}

}  // namespace docpeek::python
