// What the library asks of the compiler: C++20, inlining on the lookup path,
// and help in finding views that dangle. Each extension has a fallback in
// standard C++, which defining DOCPEEK_NO_EXTENSIONS selects for a test.

#ifndef DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_
#define DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_

// Unless it is told otherwise, MSVC gives its standard in _MSVC_LANG alone.
#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#error "docpeek needs C++20, so compile with -std=c++20 or later."
#endif

// Defined for the compilers that have GCC's attributes, builtins and asm.
#if (defined(__GNUC__) || defined(__clang__)) && !defined(DOCPEEK_NO_EXTENSIONS)
#define DOCPEEK_GNU_EXTENSIONS
#else
#include <bit>
#include <cstdlib>
#endif

// Forces a step of a hot loop to be inlined. Cursors and nodes stay in
// registers only if every function that takes one by reference is inlined.
#if defined(DOCPEEK_GNU_EXTENSIONS) && defined(__OPTIMIZE__) && \
    !defined(DOCPEEK_NO_FORCED_INLINING)
#define DOCPEEK_INLINE __attribute__((always_inline)) inline
#define DOCPEEK_INLINE_LAMBDA __attribute__((always_inline))
#else
#define DOCPEEK_INLINE inline
#define DOCPEEK_INLINE_LAMBDA
#endif

// Keeps a rare case out of line. Such a function takes cursors and nodes by
// value, because a reference would force the caller's copy into memory.
#ifdef DOCPEEK_GNU_EXTENSIONS
#define DOCPEEK_OUTLINE __attribute__((noinline))
#else
#define DOCPEEK_OUTLINE
#endif

// Hints that change no result. DOCPEEK_PREFETCH takes what GCC's builtin does,
// and DOCPEEK_UNROLL stands before a loop of at most four rounds.
#ifdef DOCPEEK_GNU_EXTENSIONS
#define DOCPEEK_UNLIKELY(condition) \
  (__builtin_expect(static_cast<int>(condition), 0) != 0)
#define DOCPEEK_UNREACHABLE() __builtin_unreachable()
#define DOCPEEK_PREFETCH(...) __builtin_prefetch(__VA_ARGS__)
#define DOCPEEK_UNROLL _Pragma("GCC unroll 4")
#else
#define DOCPEEK_UNLIKELY(condition) (condition)
#define DOCPEEK_UNREACHABLE() std::abort()
#define DOCPEEK_PREFETCH(...) [](auto...) {}(__VA_ARGS__)
#define DOCPEEK_UNROLL
#endif

// std::bit_cast, without a template to instantiate for each use.
#ifdef DOCPEEK_GNU_EXTENSIONS
#define DOCPEEK_BIT_CAST(Type, value) __builtin_bit_cast(Type, value)
#else
#define DOCPEEK_BIT_CAST(Type, value) std::bit_cast<Type>(value)
#endif

// Says that a function's result points into this argument, or into *this, so
// that Clang warns when the result outlives it.
#if __has_cpp_attribute(clang::lifetimebound)
#define DOCPEEK_LIFETIME_BOUND [[clang::lifetimebound]]
#else
#define DOCPEEK_LIFETIME_BOUND
#endif

// Defined where this file is compiled with AddressSanitizer. A program may mix
// such files with others, so no layout may depend on it.
#if defined(__SANITIZE_ADDRESS__) && defined(DOCPEEK_GNU_EXTENSIONS)
#define DOCPEEK_ADDRESS_SANITIZER
#elif defined(__has_feature) && defined(DOCPEEK_GNU_EXTENSIONS)
#if __has_feature(address_sanitizer)
#define DOCPEEK_ADDRESS_SANITIZER
#endif
#endif

#endif  // DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_
