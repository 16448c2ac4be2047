// With any of these macros it must not compile, and without them it must.

#include <cstdint>
#include <functional>
#include <iostream>
#include <variant>
#include <vector>

#include "docpeek/structs.h"

struct Base {
  int first;
  int second;
};
struct Derived : Base {
  int third;
};

struct Inner {
#if defined(UNSUPPORTED)
  std::function<void()> callback;
#elif defined(POINTER)
  int* pointer;
#elif defined(BASE_CLASS)
  Derived derived;
#elif defined(AMBIGUOUS)
  std::variant<int32_t, int64_t> number;
#endif
  int n;
};

struct Record {
  std::vector<Inner> inner;
};

bool read(docpeek::BsonView view) { return view.get<Record>().ok(); }

#if defined(PRINTED_VIEW)
void print(docpeek::BsonView view) { std::cout << view["a"] << '\n'; }
#endif
