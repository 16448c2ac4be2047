// What the library asks of the compiler: C++20, inlining on the lookup path,
// and help in finding views that dangle.

#ifndef DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_
#define DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_

#if __cplusplus < 202002L
#error "docpeek needs C++20, so compile with -std=c++20 or later."
#endif

// Forces a step of a hot loop to be inlined. Cursors and nodes stay in
// registers only if every function that takes one by reference is inlined.
#if defined(__OPTIMIZE__) && !defined(DOCPEEK_NO_FORCED_INLINING)
#define DOCPEEK_INLINE __attribute__((always_inline)) inline
#define DOCPEEK_INLINE_LAMBDA __attribute__((always_inline))
#else
#define DOCPEEK_INLINE inline
#define DOCPEEK_INLINE_LAMBDA
#endif

// Keeps a rare case out of line. Such a function takes cursors and nodes by
// value, because a reference would force the caller's copy into memory.
#define DOCPEEK_OUTLINE __attribute__((noinline))

// Says that a function's result points into this argument, or into *this, so
// that Clang warns when the result outlives it.
#if __has_cpp_attribute(clang::lifetimebound)
#define DOCPEEK_LIFETIME_BOUND [[clang::lifetimebound]]
#else
#define DOCPEEK_LIFETIME_BOUND
#endif

// Defined where this file is compiled with AddressSanitizer. A program may mix
// such files with others, so no layout may depend on it.
#ifdef __SANITIZE_ADDRESS__
#define DOCPEEK_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define DOCPEEK_ADDRESS_SANITIZER
#endif
#endif

#endif  // DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_
