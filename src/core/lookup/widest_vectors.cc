// Asks the CPU which vectors it has. __builtin_cpu_supports() would need a part
// of the compiler's runtime that some toolchains lack.

#include "docpeek/internal/lookup/layout.h"
#include "src/core/lookup/run_matchers.h"

#ifdef DOCPEEK_WIDE_VECTORS
#include <cpuid.h>
#endif

namespace docpeek::internal {

#ifdef DOCPEEK_WIDE_VECTORS

namespace {

struct CpuidLeaf {
  // It is all zeros if the CPU has no such leaf.
  explicit CpuidLeaf(unsigned number) {
    __get_cpuid_count(number, 0, &eax, &ebx, &ecx, &edx);
  }

  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
};

bool has_all_bits(unsigned bits, unsigned wanted) {
  return (bits & wanted) == wanted;
}

// Returns a bit for each set of registers that the system saves for a thread.
unsigned saved_registers() {
  if (!has_all_bits(CpuidLeaf(1).ecx, bit_OSXSAVE | bit_AVX)) return 0;
  unsigned low = 0;
  __asm__ volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
}

Vectors ask_cpu_for_vectors() {
  constexpr unsigned kAvxRegisters = 0x06;
  constexpr unsigned kAvx512Registers = 0xE0;
  const unsigned saved = saved_registers();
  const CpuidLeaf features(7);
  if (!has_all_bits(saved, kAvxRegisters) ||
      !has_all_bits(features.ebx, bit_AVX2 | bit_BMI | bit_BMI2)) {
    return Vectors::kBlocks;
  }
  // The CPUs that have AVX-512 but not VBMI2 slow their clock for it.
  return has_all_bits(saved, kAvx512Registers) &&
                 has_all_bits(features.ebx, bit_AVX512F | bit_AVX512BW) &&
                 has_all_bits(features.ecx, bit_AVX512VBMI2)
             ? Vectors::kAvx512
             : Vectors::kAvx2;
}

}  // namespace

Vectors widest_vectors() {
  // In a virtual machine, asking takes many microseconds.
  static const Vectors widest = ask_cpu_for_vectors();
  return widest;
}

#else

Vectors widest_vectors() { return Vectors::kBlocks; }

#endif

}  // namespace docpeek::internal
