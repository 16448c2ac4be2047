// Hands a stream out through Arrow's C stream interface.

#include <cerrno>
#include <exception>
#include <functional>
#include <memory>
#include <new>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/arrow.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/to_json.h"
#include "src/arrow/flatten.h"
#include "src/arrow/stream.h"
#include "src/arrow/types.h"

namespace docpeek {

namespace internal::arrow {
namespace {

struct ExportedStream {
  Stream source;
  bool is_flat = false;  // Whether `source.table` has been flattened.
  std::function<void(const absl::Status&)> on_error = nullptr;
  std::string last_error = {};
  bool is_being_read = false;
  // Set once an exception has left the stream unusable: its errno value.
  int broken_by = 0;
};

// The dataset's hooks run during get_next(), and may release the stream or read
// from it. So each call shares in owning it.
using SharedStream = std::shared_ptr<ExportedStream>;

// Returns null if the stream has been released.
SharedStream stream_of(ArrowArrayStream* self) {
  const auto* const shared = static_cast<SharedStream*>(self->private_data);
  return shared != nullptr ? *shared : nullptr;
}

// Keeps the message of an error, and returns the errno value for its code.
int report(ExportedStream& stream, const absl::Status& status) {
  if (status.ok()) return 0;
  if (stream.on_error) stream.on_error(status);
  stream.last_error =
      escape_text(as_std(status.message()), Escaping::kControls);
  if (absl::IsCancelled(status)) return EINTR;
  if (is_out_of_memory(status)) return ENOMEM;
  return absl::IsInvalidArgument(status) || absl::IsDataLoss(status) ? EINVAL
                                                                     : EIO;
}

// Runs the body of one of the stream's functions, which are called from C and
// so must not throw.
template <class Body>
int call_from_c(ArrowArrayStream* self, const Body& body) {
  const SharedStream stream = stream_of(self);
  if (!stream) return EINVAL;
  if (stream->broken_by != 0) return stream->broken_by;
#ifdef __cpp_exceptions
  try {
    return report(*stream, body(*stream));
  } catch (const std::bad_alloc&) {
    return stream->broken_by = ENOMEM;
  } catch (const std::exception&) {
    return stream->broken_by = EIO;
  }
#else
  return report(*stream, body(*stream));
#endif
}

int get_schema(ArrowArrayStream* self, ArrowSchema* schema) {
  return call_from_c(self, [schema](const ExportedStream& stream) {
    return export_schema(stream.source.table, schema);
  });
}

int get_next(ArrowArrayStream* self, ArrowArray* array) {
  *array = {};
  return call_from_c(self, [array](ExportedStream& stream) {
    if (std::exchange(stream.is_being_read, true)) {
      return absl::FailedPreconditionError("the stream is being read already");
    }
    absl::StatusOr<Rows> batch = stream.source.batches();
    stream.is_being_read = false;
    if (batch.ok() && *batch) {
      if (stream.is_flat) (*batch)->flatten();
      std::move(**batch).export_to(*array);
    }
    return batch.status();
  });
}

const char* get_last_error(ArrowArrayStream* self) {
  const SharedStream stream = stream_of(self);
  if (!stream) return "the stream has been released";
  if (stream->broken_by == ENOMEM) return "out of memory";
  return stream->broken_by != 0 ? "an exception was thrown"
                                : stream->last_error.c_str();
}

void release_stream(ArrowArrayStream* self) {
  delete static_cast<SharedStream*>(std::exchange(self->private_data, nullptr));
  self->release = nullptr;
}

}  // namespace
}  // namespace internal::arrow

namespace arrow {

absl::Status export_stream(const Dataset& dataset, const Options& options,
                           ArrowArrayStream* out) {
  namespace own = internal::arrow;
  absl::StatusOr<own::Stream> stream = own::open_stream(dataset, options);
  if (!stream.ok()) return stream.status();
  // Two fields may be spelled alike.
  if (absl::Status status = own::check_table(stream->table); !status.ok()) {
    return status;
  }
  if (options.flatten) {
    absl::StatusOr<Table> flat = own::flattened(std::move(stream->table));
    if (!flat.ok()) return flat.status();
    stream->table = *std::move(flat);
  }
  own::ExportedStream exported{.source = *std::move(stream),
                               .is_flat = options.flatten,
                               .on_error = options.on_error};
  *out = {own::get_schema, own::get_next, own::get_last_error,
          own::release_stream,
          new own::SharedStream(
              std::make_shared<own::ExportedStream>(std::move(exported)))};
  return absl::OkStatus();
}

}  // namespace arrow

}  // namespace docpeek
