// RecordStream: records from bytes that arrive in pieces, as from a socket.
//
//   docpeek::RecordStream<docpeek::Bson> stream({.max_record_size = 1 << 20});
//   while (receive(piece)) {
//     stream.feed(piece);
//     while (std::optional<docpeek::BsonView> record = stream.next()) {
//       if (!record->ok()) return record->status();
//       ...
//     }
//   }
//   return stream.finish();

#ifndef DOCPEEK_RECORD_STREAM_H_
#define DOCPEEK_RECORD_STREAM_H_

#include <cstddef>
#include <memory>
#include <optional>

#include "docpeek/bytes.h"
#include "docpeek/format.h"
#include "docpeek/internal/record_stream/framer.h"
#include "docpeek/limits.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// Finds the records that lie back to back in a stream. However the stream is
// cut into pieces, they are the records and the error that Records<F> gives for
// all its bytes at once, with offsets that count from the start of the stream.
// F is Bson, Jsonb or Beve, or AnyFormat for a format that is chosen at run
// time. One thread at a time may use a stream. It can be moved, not copied.
//
// Cost. A record that lies in one piece is read there. One that straddles
// pieces is copied, and memory grows with the bytes that have come, never with
// what a header claims. The time is linear, even if each piece is one byte.
//
// Limits. A record past max_record_size is kTooLarge as soon as its header
// shows that; in BEVE, as soon as the sizes and counts so far do. There is no
// limit by default, so set this one if the sender is not trusted. If any other
// limit is set, each whole record must also pass validate_except_utf8().
//
// Errors. The first error ends the stream: next() gives it once, after the
// records before it, and all later bytes are ignored.
template <class F>
class RecordStream {
 public:
  RecordStream()
    requires internal::WireFormat<F>
      : RecordStream(Limits()) {}
  explicit RecordStream(const Limits& limits)
    requires internal::WireFormat<F>
      : framer_(internal::Framer::make(F::kFormat, limits)) {}
  // Makes an AnyRecordStream, which reads a format chosen at run time.
  explicit RecordStream(Format format, const Limits& limits = {})
    requires internal::RunTimeFormat<F>
      : framer_(internal::Framer::make(format, limits)) {}

  // Adds the next bytes of the stream, and ends the life of all its views.
  // `piece` must stay as it is while a whole record in it is unread or in use.
  // So once next() has returned nullopt, its memory may receive the next piece.
  //
  // Records of the last piece that are still unread are copied, and come first.
  void feed(Bytes piece) { framer_->feed(piece.chars()); }

  // Returns the next record, or a view with the error. It is nullopt if that
  // takes more bytes, or the error has been given. The view lasts until the
  // next feed(), as long as the stream and the last piece do.
  std::optional<View<F>> next() {
    internal::Node record{};
    if (!framer_->next(record)) return std::nullopt;
    return internal::NodeAccess::wrap<View<F>>(record);
  }

  // Says that no more bytes will come. Returns the stream's error, if it has
  // one, which is kTruncated if the last record is cut off. Unread records are
  // copied; next() still gives them, and then the error unless it has already.
  Result<void> finish() { return framer_->finish(); }

  // How many copied bytes wait for next(). Once that has returned nullopt, they
  // are the start of one record, and no more than max_record_size.
  size_t buffered() const { return framer_->buffered(); }

 private:
  std::unique_ptr<internal::Framer> framer_;
};

// A RecordStream whose format is chosen at run time.
using AnyRecordStream = RecordStream<AnyFormat>;

}  // namespace docpeek

#endif  // DOCPEEK_RECORD_STREAM_H_
