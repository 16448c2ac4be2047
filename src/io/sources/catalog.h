// Catalog: the collections of a dump, whether that is a directory, a tar or an
// archive. It has their names, kinds, options and indexes, and answers every
// question that needs no documents. A Selection says which of them are read.
//
//   const Catalog& catalog = *source.catalog();
//   for (size_t i = 0; i < catalog.size(); ++i) {
//     if (catalog.kind(i) == Catalog::Kind::kView) continue;
//     const DumpMetadata metadata = catalog.metadata(i);
//     print(catalog.name(i), metadata.indexes());
//   }
//
// catalog_of() makes one from the files of a directory or a tar, and
// ArchiveCollections fills one as it reads an archive. Where the documents lie
// is for them to know. tests/io/catalog_test.cc holds the three forms equal.

#ifndef DOCPEEK_SRC_IO_SOURCES_CATALOG_H_
#define DOCPEEK_SRC_IO_SOURCES_CATALOG_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "docpeek/collections.h"
#include "docpeek/io.h"
#include "src/io/sources/dump_metadata.h"

namespace docpeek::internal::io {

// A collection is known by its position, which never changes.
class Catalog {
 public:
  using Kind = CollectionKind;

  // What the dump has of a collection's documents.
  enum class Documents : uint8_t {
    kStored,  // In an archive, only reading it to the end can show otherwise.
    kLost,    // It has metadata and no data file, and is no view.
    kNone,    // It is a view, and was not dumped with --viewsAsCollections.
  };

  // A directory may have very many files, so each is read only when asked for.
  using LoadMetadata = std::function<DumpMetadata()>;

  // Adds a collection with stored documents and no metadata, and returns its
  // position. The name, as "db.collection", must be new.
  size_t add(const std::string& name);
  void describe(size_t position, Documents documents, LoadMetadata metadata);
  // The name must be new.
  void rename(size_t position, const std::string& name);
  // Lets look_up() take another spelling of a name. The first claim holds.
  void add_alias(size_t position, const std::string& alias);

  void set_header(DumpHeader header) { header_ = std::move(header); }

  const DumpHeader& header() const { return header_; }
  size_t size() const { return entries_.size(); }
  std::optional<size_t> find(const std::string& name) const;

  const std::string& name(size_t position) const { return at(position).name; }
  Documents documents(size_t position) const { return at(position).documents; }
  // How many collections have Documents::kStored.
  size_t count_stored() const { return stored_; }

  // The rest may read a file.
  DumpMetadata metadata(size_t position) const;
  Kind kind(size_t position) const;

  // Returns the name that the server showed. That differs from name() for a
  // time series that is stored under the name of its buckets.
  std::string shown_name(size_t position) const;

  // Finds a collection by its name or an alias, and a time series by either of
  // its names.
  std::optional<size_t> look_up(const std::string& name) const;

  // Returns why mongorestore would refuse a collection's name or its metadata.
  // The dump must have been opened with InputOptions::verify_dump.
  std::vector<absl::Status> restore_faults(size_t position) const;

 private:
  struct Entry {
    std::string name;
    Documents documents = Documents::kStored;
    LoadMetadata metadata = nullptr;
  };

  const Entry& at(size_t position) const {
    ABSL_ASSERT(position < entries_.size());
    return entries_[position];
  }

  DumpHeader header_;
  std::vector<Entry> entries_;
  size_t stored_ = 0;
  absl::flat_hash_map<std::string, size_t> by_name_;
  absl::flat_hash_map<std::string, size_t> by_alias_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_CATALOG_H_
