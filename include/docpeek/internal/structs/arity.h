// Arity<N>: counts and binds the fields of an aggregate. A structured binding
// must spell out N names, so macros write a specialization for each N up to 64.

#ifndef DOCPEEK_INTERNAL_STRUCTS_ARITY_H_
#define DOCPEEK_INTERNAL_STRUCTS_ARITY_H_

#include <cstddef>
#include <tuple>
#include <type_traits>

#include "docpeek/internal/base/attributes.h"

namespace docpeek::internal::structs {

inline constexpr size_t kMaxFields = 64;

// Converts to any type, so that it can initialize any field in a test of
// whether an initializer compiles. The conversion is never called, but
// Clang wants it defined where a tuple holds a type with internal linkage.
struct Anything {
  template <class T>
  operator T() const {  // NOLINT(google-explicit-constructor)
    DOCPEEK_UNREACHABLE();
  }
};

// kIsExact<T> is whether the aggregate T has exactly N fields, and tie()
// returns a tuple of references to them. The primary template serves an empty
// struct.
template <size_t N>
struct Arity {
  template <class T>
  static constexpr bool kIsExact = std::is_empty_v<T>;

  static constexpr std::tuple<> tie(auto& /*object*/) { return {}; }
};

// clang-format off
#define DOCPEEK_NAME(n) field##n
#define DOCPEEK_BRACES(n) {}
#define DOCPEEK_ARITY(n)                                                  \
  template <>                                                             \
  struct Arity<n> {                                                       \
    template <class T>                                                    \
    static constexpr bool kIsExact =                                      \
        requires { T{DOCPEEK_LIST_##n(DOCPEEK_BRACES)}; } &&              \
        !requires { T{DOCPEEK_LIST_##n(DOCPEEK_BRACES), Anything()}; };   \
                                                                          \
    static constexpr auto tie(auto& object) {                             \
      auto& [DOCPEEK_LIST_##n(DOCPEEK_NAME)] = object;                    \
      return std::tie(DOCPEEK_LIST_##n(DOCPEEK_NAME));                    \
    }                                                                     \
  };

#define DOCPEEK_LIST_1(X) X(1)
#define DOCPEEK_LIST_2(X) DOCPEEK_LIST_1(X), X(2)
#define DOCPEEK_LIST_3(X) DOCPEEK_LIST_2(X), X(3)
#define DOCPEEK_LIST_4(X) DOCPEEK_LIST_3(X), X(4)
#define DOCPEEK_LIST_5(X) DOCPEEK_LIST_4(X), X(5)
#define DOCPEEK_LIST_6(X) DOCPEEK_LIST_5(X), X(6)
#define DOCPEEK_LIST_7(X) DOCPEEK_LIST_6(X), X(7)
#define DOCPEEK_LIST_8(X) DOCPEEK_LIST_7(X), X(8)
#define DOCPEEK_LIST_9(X) DOCPEEK_LIST_8(X), X(9)
#define DOCPEEK_LIST_10(X) DOCPEEK_LIST_9(X), X(10)
#define DOCPEEK_LIST_11(X) DOCPEEK_LIST_10(X), X(11)
#define DOCPEEK_LIST_12(X) DOCPEEK_LIST_11(X), X(12)
#define DOCPEEK_LIST_13(X) DOCPEEK_LIST_12(X), X(13)
#define DOCPEEK_LIST_14(X) DOCPEEK_LIST_13(X), X(14)
#define DOCPEEK_LIST_15(X) DOCPEEK_LIST_14(X), X(15)
#define DOCPEEK_LIST_16(X) DOCPEEK_LIST_15(X), X(16)
#define DOCPEEK_LIST_17(X) DOCPEEK_LIST_16(X), X(17)
#define DOCPEEK_LIST_18(X) DOCPEEK_LIST_17(X), X(18)
#define DOCPEEK_LIST_19(X) DOCPEEK_LIST_18(X), X(19)
#define DOCPEEK_LIST_20(X) DOCPEEK_LIST_19(X), X(20)
#define DOCPEEK_LIST_21(X) DOCPEEK_LIST_20(X), X(21)
#define DOCPEEK_LIST_22(X) DOCPEEK_LIST_21(X), X(22)
#define DOCPEEK_LIST_23(X) DOCPEEK_LIST_22(X), X(23)
#define DOCPEEK_LIST_24(X) DOCPEEK_LIST_23(X), X(24)
#define DOCPEEK_LIST_25(X) DOCPEEK_LIST_24(X), X(25)
#define DOCPEEK_LIST_26(X) DOCPEEK_LIST_25(X), X(26)
#define DOCPEEK_LIST_27(X) DOCPEEK_LIST_26(X), X(27)
#define DOCPEEK_LIST_28(X) DOCPEEK_LIST_27(X), X(28)
#define DOCPEEK_LIST_29(X) DOCPEEK_LIST_28(X), X(29)
#define DOCPEEK_LIST_30(X) DOCPEEK_LIST_29(X), X(30)
#define DOCPEEK_LIST_31(X) DOCPEEK_LIST_30(X), X(31)
#define DOCPEEK_LIST_32(X) DOCPEEK_LIST_31(X), X(32)
#define DOCPEEK_LIST_33(X) DOCPEEK_LIST_32(X), X(33)
#define DOCPEEK_LIST_34(X) DOCPEEK_LIST_33(X), X(34)
#define DOCPEEK_LIST_35(X) DOCPEEK_LIST_34(X), X(35)
#define DOCPEEK_LIST_36(X) DOCPEEK_LIST_35(X), X(36)
#define DOCPEEK_LIST_37(X) DOCPEEK_LIST_36(X), X(37)
#define DOCPEEK_LIST_38(X) DOCPEEK_LIST_37(X), X(38)
#define DOCPEEK_LIST_39(X) DOCPEEK_LIST_38(X), X(39)
#define DOCPEEK_LIST_40(X) DOCPEEK_LIST_39(X), X(40)
#define DOCPEEK_LIST_41(X) DOCPEEK_LIST_40(X), X(41)
#define DOCPEEK_LIST_42(X) DOCPEEK_LIST_41(X), X(42)
#define DOCPEEK_LIST_43(X) DOCPEEK_LIST_42(X), X(43)
#define DOCPEEK_LIST_44(X) DOCPEEK_LIST_43(X), X(44)
#define DOCPEEK_LIST_45(X) DOCPEEK_LIST_44(X), X(45)
#define DOCPEEK_LIST_46(X) DOCPEEK_LIST_45(X), X(46)
#define DOCPEEK_LIST_47(X) DOCPEEK_LIST_46(X), X(47)
#define DOCPEEK_LIST_48(X) DOCPEEK_LIST_47(X), X(48)
#define DOCPEEK_LIST_49(X) DOCPEEK_LIST_48(X), X(49)
#define DOCPEEK_LIST_50(X) DOCPEEK_LIST_49(X), X(50)
#define DOCPEEK_LIST_51(X) DOCPEEK_LIST_50(X), X(51)
#define DOCPEEK_LIST_52(X) DOCPEEK_LIST_51(X), X(52)
#define DOCPEEK_LIST_53(X) DOCPEEK_LIST_52(X), X(53)
#define DOCPEEK_LIST_54(X) DOCPEEK_LIST_53(X), X(54)
#define DOCPEEK_LIST_55(X) DOCPEEK_LIST_54(X), X(55)
#define DOCPEEK_LIST_56(X) DOCPEEK_LIST_55(X), X(56)
#define DOCPEEK_LIST_57(X) DOCPEEK_LIST_56(X), X(57)
#define DOCPEEK_LIST_58(X) DOCPEEK_LIST_57(X), X(58)
#define DOCPEEK_LIST_59(X) DOCPEEK_LIST_58(X), X(59)
#define DOCPEEK_LIST_60(X) DOCPEEK_LIST_59(X), X(60)
#define DOCPEEK_LIST_61(X) DOCPEEK_LIST_60(X), X(61)
#define DOCPEEK_LIST_62(X) DOCPEEK_LIST_61(X), X(62)
#define DOCPEEK_LIST_63(X) DOCPEEK_LIST_62(X), X(63)
#define DOCPEEK_LIST_64(X) DOCPEEK_LIST_63(X), X(64)

DOCPEEK_ARITY(1) DOCPEEK_ARITY(2) DOCPEEK_ARITY(3) DOCPEEK_ARITY(4)
DOCPEEK_ARITY(5) DOCPEEK_ARITY(6) DOCPEEK_ARITY(7) DOCPEEK_ARITY(8)
DOCPEEK_ARITY(9) DOCPEEK_ARITY(10) DOCPEEK_ARITY(11) DOCPEEK_ARITY(12)
DOCPEEK_ARITY(13) DOCPEEK_ARITY(14) DOCPEEK_ARITY(15) DOCPEEK_ARITY(16)
DOCPEEK_ARITY(17) DOCPEEK_ARITY(18) DOCPEEK_ARITY(19) DOCPEEK_ARITY(20)
DOCPEEK_ARITY(21) DOCPEEK_ARITY(22) DOCPEEK_ARITY(23) DOCPEEK_ARITY(24)
DOCPEEK_ARITY(25) DOCPEEK_ARITY(26) DOCPEEK_ARITY(27) DOCPEEK_ARITY(28)
DOCPEEK_ARITY(29) DOCPEEK_ARITY(30) DOCPEEK_ARITY(31) DOCPEEK_ARITY(32)
DOCPEEK_ARITY(33) DOCPEEK_ARITY(34) DOCPEEK_ARITY(35) DOCPEEK_ARITY(36)
DOCPEEK_ARITY(37) DOCPEEK_ARITY(38) DOCPEEK_ARITY(39) DOCPEEK_ARITY(40)
DOCPEEK_ARITY(41) DOCPEEK_ARITY(42) DOCPEEK_ARITY(43) DOCPEEK_ARITY(44)
DOCPEEK_ARITY(45) DOCPEEK_ARITY(46) DOCPEEK_ARITY(47) DOCPEEK_ARITY(48)
DOCPEEK_ARITY(49) DOCPEEK_ARITY(50) DOCPEEK_ARITY(51) DOCPEEK_ARITY(52)
DOCPEEK_ARITY(53) DOCPEEK_ARITY(54) DOCPEEK_ARITY(55) DOCPEEK_ARITY(56)
DOCPEEK_ARITY(57) DOCPEEK_ARITY(58) DOCPEEK_ARITY(59) DOCPEEK_ARITY(60)
DOCPEEK_ARITY(61) DOCPEEK_ARITY(62) DOCPEEK_ARITY(63) DOCPEEK_ARITY(64)

#undef DOCPEEK_ARITY
#undef DOCPEEK_BRACES
#undef DOCPEEK_NAME
// clang-format on

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_ARITY_H_
