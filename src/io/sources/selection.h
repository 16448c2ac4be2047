// Selection: which collections of a dump the options ask for, and whether as
// the server showed them or as they are stored.

#ifndef DOCPEEK_SRC_IO_SOURCES_SELECTION_H_
#define DOCPEEK_SRC_IO_SOURCES_SELECTION_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/sources/catalog.h"

namespace docpeek::internal::io {

struct ViewDefinition {
  std::string name;
  DumpMetadata metadata;
};

// Every function must be given the catalog that the selection was made from.
// That may have grown since, as an archive's does.
class Selection {
 public:
  // Selects every collection as it is stored.
  Selection() = default;

  // Fails for a name that several databases have, and for a view or a time
  // series that cannot be read. check() reports a name that none has.
  static absl::StatusOr<Selection> make(const Catalog& catalog,
                                        const InputOptions& options);

  bool has(const Catalog& catalog, size_t position) const;
  // Works as has(), but a pattern takes in views too.
  bool covers(const Catalog& catalog, size_t position) const;
  std::vector<size_t> positions(const Catalog& catalog) const;

  // Whether it takes records that belong to no database, and go by this name.
  bool has_stray(std::string_view name) const;

  // Whether the options name a collection or a pattern.
  bool is_named() const {
    return mode_ == Mode::kNamed || mode_ == Mode::kPattern;
  }

  // Whether a time series is to give its measurements.
  bool unpacks() const { return unpacks_; }

  // The view that was asked for, and then each that the one before lies on. The
  // selection has the collection under the last.
  const std::vector<ViewDefinition>& views() const { return views_; }

  // Returns OK if the options settle which collections to read, and otherwise
  // an error that lists the choices. For an unnamed only collection, which an
  // archive asks about at each block, it takes constant time.
  absl::Status check(const Catalog& catalog) const;

  // Say what the reader should know: about the selection as a whole, and about
  // one collection in it.
  std::optional<Notice> notice(const Catalog& catalog) const;
  std::vector<Notice> notices(const Catalog& catalog, size_t position) const;

 private:
  enum class Mode : uint8_t { kAll, kOnlyOne, kNamed, kPattern };

  absl::Status find_name(const Catalog& catalog);
  absl::Status follow_views(const Catalog& catalog, size_t position);
  absl::Status ask_to_choose(const std::string& why,
                             std::vector<std::string> names) const;
  std::optional<size_t> named(const Catalog& catalog) const;

  Mode mode_ = Mode::kAll;
  std::string asked_;               // For a pattern, what the names begin with.
  std::optional<size_t> position_;  // Of the collection that is named.
  std::vector<ViewDefinition> views_;
  bool unpacks_ = false;
  bool offers_option_ = true;  // Whether InputOptions::collection would help.
};

// Adds a view to those that depend on it, unless that makes a cycle or too
// many.
absl::Status enter_view(const std::string& name,
                        std::vector<std::string>& entered);

// Says that a collection is a view, and what it lies on.
std::string describe_view(const std::string& name,
                          const DumpMetadata& metadata);

// Returns the notice for a collection's or a view's default collation, if any.
std::optional<Notice> collation_notice(const std::string& name,
                                       const DumpMetadata& metadata);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_SELECTION_H_
