#include "python/native/runtime.h"

#include <cxxabi.h>
#include <pthread.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <memory>
#include <new>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/hint.h"
#include "docpeek/to_json.h"
#include "docpeek/validate.h"

namespace docpeek::python {
namespace {

// The notes of the without_gil() call that this thread is in.
struct OwnCall {
  std::vector<absl::Status> notes;
  size_t dropped_notes = 0;
  bool was_interrupted = false;
};
thread_local OwnCall* own_call = nullptr;

// Signals are handled only by Python's main thread. In the child of a fork that
// is the thread that has forked.
std::atomic<uint64_t> main_thread = 0;

bool is_main_thread() { return PyThread_get_thread_ident() == main_thread; }

// While Python exits, it ends a daemon thread that asks for the GIL. Unwinding
// such a thread would abort the process, so it sleeps instead.
template <class Work>
auto or_sleep_at_exit(const Work& work) {
  try {
    return work();
  } catch (const abi::__forced_unwind&) {
    while (true) pause();
  }
}

// Takes the exception that has been raised, and raises it again when the main
// thread next runs Python code.
void raise_later() {
  auto error = std::make_unique<nb::python_error>();
  const auto restore = [](void* kept) {
    std::unique_ptr<nb::python_error>(static_cast<nb::python_error*>(kept))
        ->restore();
    return -1;
  };
  if (Py_AddPendingCall(restore, error.get()) == 0) {
    std::ignore = error.release();
  } else {
    error->discard_as_unraisable(nb::none());
  }
}

std::string complain(const Hint& hint) {
  switch (hint.option) {
    case OptionId::kCollection:
      return "ns= needs a mongodump archive or directory";
    case OptionId::kTableAndColumn:
      return "table= and column= need an SQLite database";
    case OptionId::kUnwrapArray:
      return "unwrap_array=True needs a file of JSON text";
    case OptionId::kRange:
      return "split() and byte_range= need a plain file of records";
    case OptionId::kRecover:
      return "recover=True needs binary records or a dump; try "
             "skip_invalid=True";
    default:
      return default_wording(hint);
  }
}

std::string word(const Hint& hint) {
  if (hint.is_unsuited) return complain(hint);
  switch (hint.option) {
    case OptionId::kFormat:
      return hint.choices.empty() ? "; name the format with format="
                                  : "; try format=\"" + hint.choices[0] + '"';
    case OptionId::kMaxRecordSize:
      return "; max_record_size= raises it";
    case OptionId::kCollection:
      return "; choose with ns= from: " + absl::StrJoin(hint.choices, ", ");
    case OptionId::kTableAndColumn:
      return "; choose with table= and column= from: " +
             absl::StrJoin(hint.choices, "; ");
    case OptionId::kUnwrapArray:
      return "; unwrap_array=True makes a record of each element";
    case OptionId::kLenient:
      return ", lenient=True";
    case OptionId::kInvalidUtf8:
      return "; invalid_utf8=\"replace\" reads it as U+FFFD";
    case OptionId::kRecover:
      return "; recover=True reads what can be saved";
    default:
      return default_wording(hint);
  }
}

// Messages quote the input, and may reach a terminal.
std::string message_of(const absl::Status& status) {
  return escape_text(reword(status, word), Escaping::kControls);
}

[[noreturn]] void raise_object(const nb::object& exception) {
  PyErr_SetObject(exception.type().ptr(), exception.ptr());
  throw nb::python_error();
}

void warn(const absl::Status& note) {
  call(bridge("warn"), any_text(message_of(note)));
}

}  // namespace

nb::object bridge(const char* name) {
  return nb::module_::import_("docpeek._bridge").attr(name);
}

nb::object call_with(nb::handle function,
                     std::span<PyObject* const> arguments) {
  return checked(or_sleep_at_exit([&] {
    return PyObject_Vectorcall(function.ptr(), arguments.data(),
                               arguments.size(), nullptr);
  }));
}

void raise(const absl::Status& error) {
  raise_object(call(bridge("error_for"),
                    any_text(absl::StatusCodeToString(error.code())),
                    any_text(message_of(error))));
}

void raise(const AnyView& root, const Error& error) {
  raise_object(call(bridge("DataError"),
                    any_text(message_of(status_with_path(root, error))),
                    error.offset));
}

void raise_query_error(const absl::Status& error) {
  raise_object(call(bridge("QueryError"), any_text(message_of(error))));
}

nb::object any_text(std::string_view bytes) {
  return checked(PyUnicode_DecodeUTF8(
      bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace"));
}

std::string_view utf8_of(nb::handle text) {
  Py_ssize_t size = 0;
  const char* const bytes = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (bytes == nullptr) throw nb::python_error();
  return {bytes, static_cast<size_t>(size)};
}

void translate_exception() noexcept {
  try {
    throw;
  } catch (nb::python_error& error) {
    error.restore();
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_TypeError, error.what());
  }
}

void without_gil(absl::FunctionRef<void()> work) {
  OwnCall call;
  // A signal's handler may begin another call.
  OwnCall* const outer = std::exchange(own_call, &call);
  // This makes this thread allocate its state for exceptions now,
  // since doing that with no memory left would abort the process.
  std::ignore = std::current_exception();
  std::exception_ptr thrown;
  PyThreadState* const state = PyEval_SaveThread();
  try {
    work();
  } catch (const std::exception&) {
    thrown = std::current_exception();
  }
  or_sleep_at_exit([state] { PyEval_RestoreThread(state); });
  own_call = outer;
  if (call.was_interrupted) throw nb::python_error();
  if (thrown) std::rethrow_exception(thrown);
  if (call.dropped_notes > 0) {
    call.notes.push_back(absl::UnknownError(
        absl::StrCat("and ", call.dropped_notes, " more notes")));
  }
  for (const absl::Status& note : call.notes) warn(note);
}

bool check_signals() {
  using Clock = std::chrono::steady_clock;
  // Taking the GIL may mean a wait for another thread.
  constexpr std::chrono::milliseconds kPause(40);
  static Clock::time_point last_check;
  if (own_call != nullptr && own_call->was_interrupted) return false;
  if (!is_main_thread() || Clock::now() - last_check < kPause) return true;
  last_check = Clock::now();
  const PyGILState_STATE gil = PyGILState_Ensure();
  const bool goes_on = PyErr_CheckSignals() == 0;
  if (own_call != nullptr) {
    own_call->was_interrupted = !goes_on;
  } else if (!goes_on) {
    raise_later();  // The other library raises an error of its own first.
  }
  PyGILState_Release(gil);
  return goes_on;
}

void take_note(const absl::Status& note) {
  constexpr size_t kMostNotes = 100;
  if (own_call != nullptr) {
    if (own_call->notes.size() < kMostNotes) {
      own_call->notes.push_back(note);
    } else {
      ++own_call->dropped_notes;
    }
  } else if (is_main_thread()) {
    const PyGILState_STATE gil = PyGILState_Ensure();
    if (!in_slot(false, [&] { return warn(note), true; })) {
      PyErr_WriteUnraisable(nullptr);
    }
    PyGILState_Release(gil);
  } else {
    // Another library's thread must not wait for the GIL, whose holder may be
    // waiting for it.
    std::fputs(("docpeek: " + message_of(note) + "\n").c_str(), stderr);
  }
}

void start_runtime() {
  main_thread = nb::cast<uint64_t>(
      nb::module_::import_("threading").attr("main_thread")().attr("ident"));
  pthread_atfork(nullptr, nullptr,
                 [] { main_thread = PyThread_get_thread_ident(); });
}

}  // namespace docpeek::python
