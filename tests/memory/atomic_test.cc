// Aligned members, atomic access to them, and the memory that they are shared
// in.

#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "docpeek/mutable_view.h"
#include "docpeek/shared_memory.h"
#include "docpeek/writer.h"
#include "gmock/gmock.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"
#include "tests/support/system.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

constexpr int kWorkers = 4;
constexpr int kRounds = 20'000;

void in_threads(const std::function<void(int)>& work) {
  std::vector<std::thread> threads;
  threads.reserve(kWorkers);
  for (int i = 0; i < kWorkers; ++i) threads.emplace_back(work, i);
  for (std::thread& thread : threads) thread.join();
}

#ifdef _WIN32
constexpr std::array kWaysToRun = {in_threads};  // It has no fork().
#else
void in_processes(const std::function<void(int)>& work) {
  std::array<pid_t, kWorkers> children{};
  for (int i = 0; pid_t & child : children) {
    child = fork();
    if (child == 0) {
      work(i);
      _exit(0);
    }
    ++i;
  }
  for (const pid_t child : children) {
    int status = -1;
    EXPECT_EQ(waitpid(child, &status, 0), child);
    EXPECT_EQ(status, 0);
  }
}

constexpr std::array kWaysToRun = {in_processes, in_threads};
#endif

// The formats whose numbers are binary.
class AtomicNumbers : public testing::TestWithParam<Format> {
 protected:
  // Writes {"hits": 0, "sum": 0.0, "small": 0}, with fillers, into memory_.
  AnyMutableView counters() {
    AnyWriter out(GetParam(), memory_.bytes());
    out.begin_object().aligned_member("hits", int64_t{0});
    out.aligned_member("sum", 0.0).aligned_member("small", int32_t{0});
    EXPECT_TRUE(out.end_object().finish().ok());
    return AnyMutableView::open_at(GetParam(), memory_.bytes(), 0);
  }

  SharedMemory memory_ = SharedMemory::anonymous(4096).value();
};
INSTANTIATE_TEST_SUITE_P(, AtomicNumbers,
                         testing::Values(Format::kBson, Format::kBeve),
                         testing::PrintToStringParamName());

TEST_P(AtomicNumbers, ThreadsAndProcessesLoseNoIncrement) {
  for (const auto& run : kWaysToRun) {
    const AnyMutableView doc = counters();
    const AtomicRef<int64_t> hits = doc["hits"].atomic<int64_t>().value();
    const AtomicRef<double> sum = doc["sum"].atomic<double>().value();
    const AtomicRef<int32_t> small = doc["small"].atomic<int32_t>().value();
    run([&](int /*worker*/) {
      for (int i = 0; i < kRounds; ++i) {
        hits.fetch_add(3);
        sum.fetch_add(0.5);
        small.fetch_sub(1);
      }
    });
    EXPECT_EQ(doc["hits"].view(), 3 * kWorkers * kRounds);
    EXPECT_EQ(doc["sum"].view(), 0.5 * kWorkers * kRounds);
    EXPECT_EQ(doc["small"].view(), -kWorkers * kRounds);
  }
}

TEST_P(AtomicNumbers, StayLittleEndian) {
  const AnyMutableView small = counters()["small"];
  const AtomicRef<int32_t> number = small.atomic<int32_t>().value();
  number.store(0x010203FF);
  EXPECT_EQ(number.fetch_add(1), 0x010203FF);
  EXPECT_EQ(small.view().raw()->payload, hex("00040201"));
  int32_t expected = 5;
  EXPECT_FALSE(number.compare_exchange_strong(expected, 6));
  EXPECT_EQ(expected, 0x01020400);
  EXPECT_TRUE(number.compare_exchange_strong(expected, 6));
  EXPECT_EQ(number.exchange(INT32_MAX), 6);
  number.fetch_add(1);
  EXPECT_EQ(number.load(), INT32_MIN);
}

TEST_P(AtomicNumbers, NeedTheExactTypeAndAlignment) {
  const AnyMutableView doc = counters();
  EXPECT_EQ(code(doc["hits"].atomic<int32_t>()), ErrorCode::kWrongType);
  EXPECT_EQ(code(doc["hits"].atomic<double>()), ErrorCode::kWrongType);
  EXPECT_EQ(code(doc["hits"].atomic<bool>()), ErrorCode::kWrongType);
  EXPECT_EQ(code(doc["none"].atomic<int64_t>()), ErrorCode::kNotFound);

  const std::span<char> bytes = memory_.bytes();
  std::copy_n(bytes.begin(), 1000, bytes.begin() + 1004);
  const AnyMutableView moved = AnyMutableView::open_at(GetParam(), bytes, 1004);
  EXPECT_EQ(code(moved["hits"].atomic<int64_t>()), ErrorCode::kMisaligned);
  EXPECT_TRUE(moved["small"].atomic<int32_t>());
}

// Long keys and long containers make BEVE widen sizes in front of the numbers.
TEST_P(AtomicNumbers, AreAlignedWhereverTheyAreWritten) {
  for (size_t shift = 0; shift < 9; ++shift) {
    const std::string key(60 + shift, 'k');
    std::string bytes(shift, '-');
    AnyWriter out(GetParam(), bytes, {.first_offset = 3});
    out.begin_object().key("in").begin_object();
    for (int i = 0; i < 70; ++i) out.aligned_member(std::to_string(i), i);
    out.end_object().aligned_member(key, 2.5).end_object();
    ASSERT_TRUE(out.finish().ok());

    const AnyView doc = open_at(GetParam(), bytes, shift)->view;
    const auto position = [&](AnyView number) {
      return 3 + (number.raw()->payload.data() - bytes.data());
    };
    EXPECT_TRUE(validate(doc));
    EXPECT_EQ(doc[key], 2.5);
    EXPECT_EQ(position(doc[key]) % 8, 0);
    EXPECT_THAT(
        *doc["_pad_" + key].get<std::string>(),
        testing::AllOf(testing::SizeIs(testing::Lt(8)), testing::Each(' ')));
    for (int i = 0; i < 70; ++i) {
      EXPECT_EQ(position(doc["in"][std::to_string(i)]) % 4, 0);
    }
  }
}

TEST(AlignedMember, NamesWhatAFormatCannotDo) {
  const auto error = [](Format format, const auto& number,
                        bool has_integer_keys = false) {
    std::string bytes;
    AnyWriter out(format, bytes);
    has_integer_keys ? out.begin_object<int>() : out.begin_object();
    return out.aligned_member("1", number).end_object().finish().ToString();
  };
  EXPECT_THAT(error(Format::kJsonb, 1), HasSubstr("numbers as text"));
  EXPECT_THAT(error(Format::kBson, 1.0F), HasSubstr("only an int32_t"));
  EXPECT_THAT(error(Format::kBson, 1U), HasSubstr("only an int32_t"));
  EXPECT_THAT(error(Format::kBeve, 1, true), HasSubstr("integer keys"));
  EXPECT_EQ(error(Format::kBeve, uint16_t{1}), "OK");

  std::string bytes;
  Writer<Beve> out(bytes);
  EXPECT_THAT(out.begin_array().aligned_member("a", 1).finish().ToString(),
              HasSubstr("not a key"));
  out.begin_object().aligned_member("a", int8_t{1}).end_object();
  EXPECT_TRUE(out.finish().ok());
  EXPECT_EQ(json(BeveView(bytes)), R"({"a":1})");

  std::string jsonb = encode(Format::kJsonb, "1");
  EXPECT_THAT(MutableView<Jsonb>(jsonb).atomic<int8_t>().error().reason,
              HasSubstr("numbers as text"));
}

template <class F>
using AtomicBoolTest = FormatTest<F>;
TYPED_TEST_SUITE(AtomicBoolTest, Formats, FormatNames);

TYPED_TEST(AtomicBoolTest, ServesAsALockAroundSet) {
  const std::string bytes = this->bytes(R"({"busy":false,"n":10000})");
  const SharedMemory memory = SharedMemory::anonymous(bytes.size()).value();
  for (const auto& run : kWaysToRun) {
    bytes.copy(memory.bytes().data(), bytes.size());
    const MutableView<TypeParam> doc(memory.bytes());
    const AtomicRef<bool> busy = doc["busy"].template atomic<bool>().value();
    const AnyMutableView n = doc["n"];
    run([&](int /*worker*/) {
      for (int i = 0; i < 2000; ++i) {
        for (bool was = false; !busy.compare_exchange_strong(was, true);) {
          was = false;
          std::this_thread::yield();
        }
        n.set(*n.get<int>() - 1).status().IgnoreError();
        busy.store(false);
      }
    });
    EXPECT_EQ(json(doc.view()), R"({"busy":false,"n":2000})");
  }
}

TEST(AtomicArrays, ThreadsShareTheBitsOfOneByteAndAlignedElements) {
  const SharedMemory memory = SharedMemory::anonymous(4096).value();
  Writer<Beve> out(memory.bytes(), {.align_arrays = true});
  out.begin_object().member("bits", std::array<bool, kWorkers>{});
  out.member("counts", std::array<uint32_t, 2>{}).end_object();
  ASSERT_TRUE(out.finish().ok());
  const auto doc = MutableView<Beve>::open_at(memory.bytes(), 0);
  const auto elements = doc["bits"].elements();
  const std::vector bits(elements.begin(), elements.end());
  const AtomicRef<uint32_t> count = doc["counts"][1].atomic<uint32_t>().value();
  in_threads([&](int worker) {
    const MutableView<Beve>& bit = bits[static_cast<size_t>(worker)];
    for (int i = 0; i <= kRounds; ++i) {
      if (bit.set(i % 2 == 0) && bit.get<bool>() == (i % 2 == 0)) {
        count.fetch_add(1);
      }
    }
  });
  EXPECT_EQ(json(doc.view()),
            R"({"bits":[true,true,true,true],"counts":[0,80004]})");
}

template <class F>
using SharedMemoryTest = FormatTest<F>;
TYPED_TEST_SUITE(SharedMemoryTest, Formats, FormatNames);

TYPED_TEST(SharedMemoryTest, ChangesTheFile) {
  const std::string path = write_file("shared", this->bytes(R"({"n":10})"));
  const SharedMemory one = SharedMemory::open(path).value();
  const int descriptor = open_descriptor(path, /*is_writable=*/true);
  const SharedMemory other = SharedMemory::from_descriptor(descriptor).value();
  close_descriptor(descriptor);
  EXPECT_TRUE(MutableView<TypeParam>(one.bytes())["n"].set(42));
  EXPECT_EQ(View<TypeParam>(other.bytes())["n"], 42);
  EXPECT_TRUE(one.flush().ok());
  EXPECT_EQ(read_file(path), this->bytes(R"({"n":42})"));
}

TEST(SharedMemoryErrors, SayWhy) {
  const std::string empty = write_file("empty", "");
  EXPECT_EQ(SharedMemory::open(empty)->size(), 0);
  EXPECT_THAT(SharedMemory::open(empty + ".none").status().ToString(),
              HasSubstr("empty.none: cannot open"));
  const int read_only =
      open_descriptor(write_file("full", "x"), /*is_writable=*/false);
  EXPECT_TRUE(absl::IsPermissionDenied(
      SharedMemory::from_descriptor(read_only).status()));
  close_descriptor(read_only);
  const int pipe = pipe_with("x");
  EXPECT_THAT(SharedMemory::from_descriptor(pipe).status().ToString(),
              HasSubstr("regular file"));
  close_descriptor(pipe);
}

}  // namespace
}  // namespace docpeek::test
