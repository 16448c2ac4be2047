// Implements Input and Batch of docpeek/io.h, on a Source and an OrderedScan.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/expand/expander.h"
#include "src/io/expand/unwrapping.h"
#include "src/io/input_access.h"
#include "src/io/scan/ordered_scan.h"
#include "src/io/sources/catalog.h"
#include "src/io/sources/source.h"

namespace docpeek {

namespace io = internal::io;

Batch::Batch(const io::BatchData& data, const io::Rows& rows,
             io::OrderedScan& scan, uint64_t sequence)
    : records_(rows.views),
      origins_(rows.origins),
      first_number_(data.first_number),
      numbers_(data.numbers),
      data_(data),
      rows_(rows),
      scan_(scan),
      sequence_(sequence) {}

std::string_view Batch::collection() const { return data_.collection; }
bool Batch::ends_collection() const { return data_.ends_collection; }
bool Batch::is_from_text(size_t i) const {
  return i < records_.size() && rows_.is_from_text(i);
}
absl::Status Batch::explain(size_t i, const Error& error) const {
  ABSL_ASSERT(i < records_.size());
  return name_record(i, rows_.describe(i, error));
}
absl::Status Batch::name_record(size_t i, const absl::Status& error) const {
  return data_.name_record(origin(i).record, error);
}
bool Batch::wait_for_turn() { return scan_.wait(sequence_, data_); }

// `source` refers to `options` and `signals`, so it is declared after them and
// destroyed first.
struct Input::State {
  static absl::StatusOr<Input> finish(std::unique_ptr<State> state,
                                      io::SourceOr source) {
    if (!source.ok()) {
      return internal::with_prefix(state->name, source.status());
    }
    state->source = io::with_time_series(*std::move(source), state->options);
    return Input(std::move(state));
  }

  using OpenSource = io::SourceOr (*)(const std::string&, const InputOptions&,
                                      io::Signals&);
  static absl::StatusOr<Input> open(std::string_view path,
                                    const InputOptions& options,
                                    OpenSource open_source) {
    auto state = std::make_unique<State>();
    state->name = path == "-" ? "standard input" : path;
    if (path != "-") state->path = path;
    state->options = options;
    state->signals.should_stop = options.should_stop;
    io::SourceOr source =
        open_source(std::string(path), state->options, state->signals);
    return finish(std::move(state), std::move(source));
  }

  // This layer runs no pipelines.
  static absl::StatusOr<Input> refuse_view(absl::StatusOr<Input> input) {
    if (!input.ok()) return input;
    const State& state = *input->state_;
    const io::Selection* const selection = state.source->selection();
    if (selection == nullptr || selection->views().empty()) return input;
    const io::ViewDefinition& view = selection->views()[0];
    return internal::with_prefix(
        state.name, absl::FailedPreconditionError(
                        io::describe_view(view.name, view.metadata) +
                        ", whose pipeline only a Dataset runs"));
  }

  io::Unwrapping unwrapping() const {
    return io::Unwrapping::choose(options, unwrap, source->is_json_text());
  }

  std::string name;
  std::string path;  // Empty for standard input and for bytes in memory.
  InputOptions options;
  io::Signals signals;
  std::unique_ptr<io::Source> source;
  std::optional<Unwrap> unwrap;
  bool was_read = false;
  bool has_rows_left = false;
  std::vector<absl::Status> faults;
};

Input::Input(std::unique_ptr<State> state) : state_(std::move(state)) {}
Input::Input(Input&& other) noexcept = default;
Input& Input::operator=(Input&& other) noexcept = default;
Input::~Input() = default;

absl::StatusOr<Input> Input::open(std::string_view path,
                                  const InputOptions& options) {
  return State::refuse_view(io::InputAccess::open(path, options));
}

absl::StatusOr<Input> io::InputAccess::open(std::string_view path,
                                            const InputOptions& options) {
  return Input::State::open(path, options, open_source);
}

absl::StatusOr<Input> io::InputAccess::open_stored(
    std::string_view path, const InputOptions& options) {
  return Input::State::open(path, options, open_stored_source);
}

absl::StatusOr<Input> Input::from_bytes(Bytes bytes,
                                        const InputOptions& options) {
  if (options.at || !options.oplogs.empty()) {
    return absl::FailedPreconditionError(
        "only a dump in a file can be read as of a moment");
  }
  auto state = std::make_unique<State>();
  state->options = options;
  state->signals.should_stop = options.should_stop;
  io::SourceOr source =
      io::open_source(io::Window::over(bytes.chars()), "", state->options);
  return State::refuse_view(State::finish(std::move(state), std::move(source)));
}

std::string_view Input::format_name() const {
  return state_->source->format_name();
}
bool Input::is_dump_or_database() const {
  return state_->source->is_dump_or_database();
}
std::vector<std::string> Input::collections() const {
  const io::Catalog* const catalog = state_->source->catalog();
  std::vector<std::string> names;
  for (size_t i = 0; catalog != nullptr && i < catalog->size(); ++i) {
    names.push_back(catalog->shown_name(i));
  }
  return names;
}

bool Input::is_database() const { return state_->source->is_database(); }
bool Input::is_plain_file() const { return state_->source->is_plain_file(); }
bool Input::at_end() const {
  return state_->source->at_end() && !state_->has_rows_left;
}

bool Input::can_unwrap_array() const {
  return state_->source->is_json_text() && !state_->options.range &&
         state_->unwrapping().json_arrays != io::JsonFramer::Unwraps::kAll;
}

void Input::unwrap(Unwrap arrays) {
  ABSL_ASSERT(!state_->was_read);
  state_->unwrap = std::max(state_->unwrap.value_or(arrays), arrays);
}

absl::Status Input::note_on_count() const {
  if (!state_->source->was_one_json_array()) return absl::OkStatus();
  return internal::with_prefix(
      state_->name,
      internal::with_hint(
          absl::UnknownError("it is one JSON array, and counts as one record"),
          {OptionId::kUnwrapArray}));
}

std::span<const absl::Status> Input::faults() const { return state_->faults; }

std::optional<double> Input::progress() const {
  const io::Signals& signals = state_->signals;
  if (signals.bytes_in_all == 0) return std::nullopt;
  return std::min(static_cast<double>(signals.bytes_read) /
                      static_cast<double>(signals.bytes_in_all),
                  1.0);
}

absl::Status Input::scan(size_t threads, Work work) {
  State& state = *state_;
  if (std::exchange(state.was_read, true)) {
    return absl::FailedPreconditionError("an Input is read only once");
  }
  const io::Unwrapping unwrapping = state.unwrapping();
  state.source->unwrap_json_arrays(unwrapping.json_arrays);
  io::OrderedScan scan(*state.source, state.signals, state.name, state.options,
                       unwrapping, work);
  const io::OrderedScan::Outcome outcome = scan.run(threads);
  absl::Status status = outcome.status;
  state.has_rows_left = outcome.has_rows_left;
  if (outcome.is_from_source) {
    for (const absl::Status& fault : state.source->faults()) {
      state.faults.push_back(internal::with_prefix(state.name, fault));
    }
  }
  if (!status.ok() && state.faults.empty()) state.faults = {status};
  return status;
}

absl::Status Input::for_each(absl::FunctionRef<absl::Status(AnyView)> use) {
  return scan(1, [&](Batch& batch, size_t /*thread*/) {
    return batch.for_each(
        [&](AnyView record, size_t /*i*/) { return use(record); });
  });
}

Input io::InputAccess::replace_source(Input inner, MakeSource make) {
  ABSL_ASSERT(!inner.state_->was_read);
  auto state = std::make_unique<Input::State>();
  state->name = std::exchange(inner.state_->name, {});
  state->options = {.on_notice = inner.state_->options.on_notice,
                    .should_stop = inner.state_->options.should_stop};
  state->signals.should_stop = state->options.should_stop;
  state->source = make(std::move(inner), state->signals);
  return Input(std::move(state));
}

const io::Source& io::InputAccess::source_of(const Input& input) {
  return *input.state_->source;
}

const std::string& io::InputAccess::name_of(const Input& input) {
  return input.state_->name;
}

void io::InputAccess::forget_name(Input& input) { input.state_->name.clear(); }

void io::InputAccess::set_callbacks(
    Input& input, std::function<bool()> should_stop,
    std::function<void(const Notice&)> on_notice) {
  Input::State& state = *input.state_;
  ABSL_ASSERT(!state.was_read);
  state.signals.should_stop = should_stop;
  state.options.should_stop = std::move(should_stop);
  state.options.on_notice = std::move(on_notice);
}

void io::InputAccess::pick_buckets_with(Input& input,
                                        const BucketPicker& picker) {
  ABSL_ASSERT(!input.state_->was_read);
  input.state_->source->pick_buckets_with(picker);
}

void io::InputAccess::pick_with(Input& input, const Picker& picker) {
  Input::State& state = *input.state_;
  ABSL_ASSERT(!state.was_read);
  const InputOptions& options = state.options;
  if (options.range || options.recover || options.max_record_size) return;
  if (auto picked = state.source->pick_with(picker, state.path)) {
    state.source = std::move(picked);
  }
}

void io::InputAccess::read_only_keys(Input& input,
                                     const std::vector<std::string>& keys) {
  ABSL_ASSERT(!input.state_->was_read);
  input.state_->source->read_only_keys(keys);
}

}  // namespace docpeek
