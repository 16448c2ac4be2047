// Attributes: inlining hints for the lookup path, and lifetimes.

#ifndef DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_
#define DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_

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

#endif  // DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_
