// Catalog: the collections of a dump, whether that is a directory, a tar or an
// archive. It has their names, kinds, options and indexes, and answers every
// question that needs no documents:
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
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "docpeek/io.h"
#include "src/io/sources/dump_metadata.h"

namespace docpeek::internal::io {

// A collection is known by its position, which never changes.
class Catalog {
 public:
  enum class Kind : uint8_t { kCollection, kView, kTimeSeries };

  // What the dump has of a collection's documents.
  enum class Documents : uint8_t {
    kStored,  // In an archive, only reading it to the end can show otherwise.
    kLost,    // It has metadata and no data file, and is no view.
    kNone,    // It is a view, and was not dumped with --viewsAsCollections.
  };

  // Which collections a reader who has named none must choose from. An archive
  // has blocks for its views too, and a directory has no data files for them.
  enum class Choices : uint8_t { kAll, kStored };

  // A directory may have very many files, so each is read only when asked for.
  using LoadMetadata = std::function<DumpMetadata()>;

  explicit Catalog(Choices choices) : choices_(choices) {}

  // Adds a collection with stored documents and no metadata, and returns its
  // position. The name, as "db.collection", must be new.
  size_t add(const std::string& name);
  void describe(size_t position, Documents documents, LoadMetadata metadata);
  // The name must be new.
  void rename(size_t position, const std::string& name);
  // Lets select() take another spelling of a name. The first claim holds.
  void add_alias(size_t position, const std::string& alias);

  size_t size() const { return entries_.size(); }
  std::optional<size_t> find(const std::string& name) const;

  const std::string& name(size_t position) const { return at(position).name; }
  Documents documents(size_t position) const { return at(position).documents; }
  // These two may read a file.
  DumpMetadata metadata(size_t position) const;
  Kind kind(size_t position) const;

  // Returns the positions, in order, of the collections that the options ask
  // for. That is all of them if they name none.
  std::vector<size_t> select(const InputOptions& options) const;
  // Returns OK if the options settle which stored collections to read, and
  // otherwise an error that lists the choices.
  absl::Status check_choice(const InputOptions& options) const;
  // Fails if the options ask for documents, and select() has found only views.
  absl::Status refuse_views(std::span<const size_t> selected,
                            const InputOptions& options) const;

  // Says that a collection is a view, which has no documents to read.
  std::string describe_view(size_t position) const;
  // Says where the records of a collection, or the answers to a question about
  // them, are not what the server would give.
  std::vector<Notice> notices(size_t position) const;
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

  Choices choices_;
  std::vector<Entry> entries_;
  absl::flat_hash_map<std::string, size_t> by_name_;
  absl::flat_hash_map<std::string, size_t> by_alias_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_CATALOG_H_
