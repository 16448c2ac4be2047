#include "python/native/runtime.h"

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
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/error.h"
#include "docpeek/validate.h"
#include "python/native/messages.h"

namespace docpeek::python {
namespace {

// What happens during a call of without_gil(), kept until the GIL is back.
struct GilFreeCall {
  std::vector<absl::Status> notes;
  size_t dropped_notes = 0;
  bool was_interrupted = false;
};
// This thread's innermost call of without_gil(). It is null if the thread is in
// none, as when another library reads an Arrow stream.
thread_local GilFreeCall* gil_free_call = nullptr;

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
  } catch (...) {
    // What ends a thread is no C++ exception.
    if (std::current_exception()) throw;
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
  ABSL_ASSERT(!error.ok());
  const nb::object message = any_text(message_of(error));
  if (is_out_of_memory(error)) raise_object(call(PyExc_MemoryError, message));
  const std::optional<uint64_t> offset = error_offset(error);
  const int number = errno_of(error).value_or(0);
  raise_object(call(bridge("error_for"),
                    any_text(absl::StatusCodeToString(error.code())), message,
                    offset ? nb::cast(*offset) : nb::none(), number));
}

void raise(const AnyView& root, const Error& error) {
  ABSL_ASSERT(!error.ok());
  raise_object(call(bridge("DataError"),
                    any_text(message_of(status_with_path(root, error))),
                    error.offset));
}

void raise_query_error(const absl::Status& error) {
  ABSL_ASSERT(!error.ok());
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
  GilFreeCall call;
  // Calls nest if a signal's handler uses docpeek.
  GilFreeCall* const outer = std::exchange(gil_free_call, &call);
  // The thread allocates its state for exceptions here. Doing that later, with
  // no memory left, would abort the process.
  std::ignore = std::current_exception();
  std::exception_ptr thrown;
  PyThreadState* const state = PyEval_SaveThread();
  try {
    work();
  } catch (const std::exception&) {
    thrown = std::current_exception();
  }
  or_sleep_at_exit([state] { PyEval_RestoreThread(state); });
  gil_free_call = outer;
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
  if (gil_free_call != nullptr && gil_free_call->was_interrupted) return false;
  if (!is_main_thread() || Clock::now() - last_check < kPause) return true;
  last_check = Clock::now();
  const PyGILState_STATE gil = PyGILState_Ensure();
  const bool may_continue = PyErr_CheckSignals() == 0;
  if (gil_free_call != nullptr) {
    gil_free_call->was_interrupted = !may_continue;
  } else if (!may_continue) {
    raise_later();  // The other library raises an error of its own first.
  }
  PyGILState_Release(gil);
  return may_continue;
}

void take_note(const absl::Status& note) {
  constexpr size_t kMaxNotes = 100;
  if (gil_free_call != nullptr) {
    if (gil_free_call->notes.size() < kMaxNotes) {
      gil_free_call->notes.push_back(note);
    } else {
      ++gil_free_call->dropped_notes;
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
