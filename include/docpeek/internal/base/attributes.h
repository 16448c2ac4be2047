// Inlining hints for the lookup path.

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

#endif  // DOCPEEK_INTERNAL_BASE_ATTRIBUTES_H_
