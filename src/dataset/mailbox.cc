#include "src/dataset/mailbox.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "src/dataset/pass.h"

namespace docpeek::internal::dataset {
namespace {

class MailboxCollector final : public Collector {
 public:
  MailboxCollector(const Plan& plan, const MakeConsumer& make_consumer,
                   Mailbox& mailbox, Purpose purpose)
      : plan_(plan),
        make_consumer_(make_consumer),
        mailbox_(mailbox),
        purpose_(purpose) {}

  std::unique_ptr<Consumer> make_consumer() override {
    return make_consumer_();
  }
  ConsumerTraits traits() const override {
    return {.ignores_records = true,
            .ignores_values = purpose_ == Purpose::kCount};
  }

  absl::Status end_file(const InputFile& file,
                        const FileResult& result) override {
    if (purpose_ == Purpose::kCount && !result.note_on_count.ok()) {
      post(result.note_on_count);
    }
    const absl::Status agreement = check_not_shrunk(file, result);
    ++files_read_;
    return agreement.ok() ? result.status : agreement;
  }

  void on_notice(const Notice& notice) override { post(note_of(notice)); }

  void on_progress(const Progress& progress) override {
    const MutexLock lock(mailbox_.mutex);
    mailbox_.progress = progress;
  }

  // Queues a note, once there is room for it.
  void post(absl::Status note) {
    constexpr size_t kMaxQueuedNotes = 64;
    const MutexLock lock(mailbox_.mutex);
    while (mailbox_.notes.size() >= kMaxQueuedNotes && !mailbox_.is_cancelled) {
      mailbox_.changed.wait(mailbox_.mutex);
    }
    if (!mailbox_.is_cancelled) mailbox_.notes.push_back(std::move(note));
    mailbox_.changed.notify_all();
  }

 private:
  // Fails if the file has fewer records than in an earlier pass that this one
  // must agree with. A database is exempt: each pass sees one whole state of
  // it.
  absl::Status check_not_shrunk(const InputFile& file,
                                const FileResult& result) const {
    if (!plan_.records_seen || file.input.is_database()) {
      return absl::OkStatus();
    }
    const uint64_t earlier =
        std::exchange((*plan_.records_seen)[files_read_], result.records);
    if (!result.status.ok() || result.records >= earlier) {
      return absl::OkStatus();
    }
    return absl::DataLossError(
        absl::StrCat(as_absl(file.path), ": the file shrank from ", earlier,
                     " to ", result.records, " records while it was read"));
  }

  const Plan& plan_;
  const MakeConsumer& make_consumer_;
  Mailbox& mailbox_;
  Purpose purpose_;
  size_t files_read_ = 0;
};

}  // namespace

absl::StatusOr<uint64_t> run_with_mailbox(const Plan& plan,
                                          const MakeConsumer& make_consumer,
                                          Mailbox& mailbox, Purpose purpose,
                                          std::optional<Input> opened) {
  MailboxCollector collector(plan, make_consumer, mailbox, purpose);
  PassResult result = run_pass(
      plan, collector, [&mailbox] { return mailbox.is_cancelled.load(); },
      std::move(opened));
  if (!result.status.ok()) return result.status;
  if (result.bad_records > 0) {
    collector.post(absl::DataLossError(describe_skipped(result.bad_records)));
  }
  for (absl::Status& note : result.notes) collector.post(std::move(note));
  return result.values;
}

}  // namespace docpeek::internal::dataset
