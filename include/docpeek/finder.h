// Finder: one path, looked up in record after record.
//
//   docpeek::Finder finder(*docpeek::Path::parse("user.name"));
//   for (docpeek::BsonView record : docpeek::Records<docpeek::Bson>(bytes)) {
//     use(finder.find(record).get<std::string_view>());
//   }

#ifndef DOCPEEK_FINDER_H_
#define DOCPEEK_FINDER_H_

#include <vector>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/lookup/step_finder.h"
#include "docpeek/path.h"
#include "docpeek/view.h"

namespace docpeek {

// Looks up one path in record after record. find(record) always equals
// record.at(path), errors included. It is faster where records have their keys
// in the same order, because the finder remembers the layout of an earlier one.
//
// A finder owns its path and 20 KiB for each step, and keeps no pointer into
// any record. find() allocates nothing, but changes the finder, so give each
// thread its own copy.
class Finder {
 public:
  explicit Finder(Path path);

  const Path& path() const DOCPEEK_LIFETIME_BOUND { return path_; }

  // Returns the value at path() in `record`, or a view that holds the error.
  template <internal::WireFormat F>
  DOCPEEK_INLINE View<F> find(const View<F>& record) {
    internal::Node node = internal::NodeAccess::node(record);
    for (internal::StepFinder& step : steps_) node = step.find<F>(node);
    return internal::NodeAccess::wrap<View<F>>(node);
  }

  // Returns the value at path() in a record whose format is known at run time.
  AnyView find(const AnyView& record);

 private:
  Path path_;
  std::vector<internal::StepFinder> steps_;
};

}  // namespace docpeek

#endif  // DOCPEEK_FINDER_H_
