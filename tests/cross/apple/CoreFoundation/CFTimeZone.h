// Stands in for the framework from which Abseil learns the name of the local
// time zone. Zig's toolchain has no frameworks, and nothing built with this is
// run.

#ifndef DOCPEEK_TESTS_CROSS_APPLE_COREFOUNDATION_CFTIMEZONE_H_
#define DOCPEEK_TESTS_CROSS_APPLE_COREFOUNDATION_CFTIMEZONE_H_

using CFIndex = long;
using CFStringEncoding = int;
using CFStringRef = const void*;
using CFTimeZoneRef = const void*;

inline constexpr CFStringEncoding kCFStringEncodingUTF8 = 0;

inline CFTimeZoneRef CFTimeZoneCopyDefault() { return nullptr; }
inline CFStringRef CFTimeZoneGetName(CFTimeZoneRef) { return nullptr; }
inline CFIndex CFStringGetLength(CFStringRef) { return 0; }
inline CFIndex CFStringGetMaximumSizeForEncoding(CFIndex, int) { return 0; }
inline bool CFStringGetCString(CFStringRef, char*, CFIndex, int) {
  return false;
}
inline void CFRelease(const void*) {}

#endif  // DOCPEEK_TESTS_CROSS_APPLE_COREFOUNDATION_CFTIMEZONE_H_
