// Fields: looks up a query's paths in one document, in one pass and no further
// than they are asked for.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_FIELDS_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_FIELDS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/lookup/layout.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/unwound_row.h"

namespace docpeek::internal::mongo {

// How far a path could be followed through plain objects.
struct Reach {
  // As it is stored. It holds an error if a key is missing, or there is damage.
  const Node& value;
  // What is left to follow from `value`, which is then an array, a scalar, or
  // an unusual object.
  Steps rest;
};

// Each object on the paths has a scan, which stops at the member that is asked
// for and notes the other wanted members that it passes. The next find()
// resumes the scan. PathTrie does not serve here, because a filter often has
// its answer before it has asked for all its paths.
class Fields {
 public:
  // `layouts` is how many more objects may get a Layout, which takes 20 KiB.
  Fields(const Reads& reads, size_t& layouts);
  Fields(const Fields&) = delete;
  Fields& operator=(const Fields&) = delete;
  ~Fields() = default;

  // The document must be an object.
  DOCPEEK_INLINE void set_document(const Node& document) {
    ABSL_ASSERT(is_object(document.kind()));
    document_.assign(document);
    ++round_;
  }
  const Node& document() const { return document_; }

  // Takes a row in place of a document. What has been found outside the array
  // is kept for the next element. Returns false if a path would show the
  // difference, by ending at an object that holds the array.
  DOCPEEK_INLINE bool set_row(const UnwoundRow& row) {
    if (!unwinding_) plan_unwinding(row.path);
    if (!unwinding_->is_possible) return false;
    if (unwinding_->document_number != row.document_number) {
      unwinding_->document_number = row.document_number;
      set_document(row.document);
    }
    for (Scan* const scan : unwinding_->inner_scans) scan->forget();
    if (Slot* const slot = unwinding_->slot) {
      slot->value.assign(row.element);
      slot->round = round_;
    }
    return true;
  }

  // `path` is one of the Reads.
  DOCPEEK_INLINE Reach find(const FieldPath& path) {
    ABSL_ASSERT(path.id < routes_.size());
    const Node* value = &document_;
    const Path::Step* step = path.steps.data();
    for (const Hop& hop : routes_[path.id]) {
      if (value->kind() != Kind::kObject) break;
      if (hop.found->round != round_) {
        hop.owner->advance_to(hop.slot, *value, round_);
      }
      value = &hop.found->value;
      ++step;
    }
    return {*value, {step, path.steps.data() + path.steps.size()}};
  }

 private:
  // A wanted member, as member_scan.h describes its slot.
  struct Slot {
    Node value{};
    uint64_t round = 0;
    uint32_t inner_scan = 0;  // The scan of the value, or 0.
  };

  class Scan {
   public:
    // Sets slots[wanted] to the member of `object`, or to an error.
    void advance_to(uint32_t wanted, const Node& object, uint64_t round);
    // Has the next lookup begin anew, even in the same round.
    DOCPEEK_INLINE void forget() {
      round_ = 0;
      for (Slot& slot : slots) slot.round = 0;
    }

    KeyIndex keys;
    std::vector<Slot> slots;
    std::unique_ptr<Layout> layout;

   private:
    enum class Phase : uint8_t { kReplay, kPlain, kEnded };

    template <WireFormat F>
    void advance_as(uint32_t wanted, const Node& object, uint64_t round);
    template <WireFormat F>
    bool take(Cursor& cursor, uint32_t found, uint32_t wanted);
    template <WireFormat F>
    void scan_plainly(uint32_t wanted, const Node& object);
    void end_with(const Node& error);
    DOCPEEK_INLINE void pause_at(const Cursor& cursor) {
      position_ = cursor.in.pos();
      left_ = cursor.left;
    }

    uint64_t round_ = 0;
    Phase phase_ = Phase::kEnded;
    uint32_t last_ = 0;  // The slot whose value the cursor has just read.
    // Where the scan has paused, as in a Cursor.
    const char* position_ = nullptr;
    uint64_t left_ = 0;
    // Why the scan has ended, which is the value of every member not found.
    Node ending_{};
    std::string scratch_;
  };

  // One step of a path: an index in `scans_`, and one in that scan's slots.
  struct Hop {
    uint32_t scan;
    uint32_t slot;
    // The scan and the slot themselves, set once the vectors have stopped
    // growing.
    Scan* owner = nullptr;
    const Slot* found = nullptr;
  };

  // How the paths relate to the array of set_row().
  struct Unwinding {
    bool is_possible = false;
    Slot* slot = nullptr;  // The array's, if any path leads to it.
    std::vector<Scan*> inner_scans = {};  // Of an element, and what is in it.
    uint64_t document_number = 0;
  };

  void plan_unwinding(Steps array);

  Node document_{};
  uint64_t round_ = 0;
  std::vector<Scan> scans_;  // The first is the document's.
  std::vector<std::vector<Hop>> routes_;
  bool reads_whole_document_;
  std::optional<Unwinding> unwinding_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_FIELDS_H_
