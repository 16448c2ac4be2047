// Random documents with every wire type, made with none of the library's code.

#ifndef DOCPEEK_TESTS_SUPPORT_GENERATE_H_
#define DOCPEEK_TESTS_SUPPORT_GENERATE_H_

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <random>
#include <string>

#include "docpeek/format.h"

namespace docpeek::test {

// Makes random documents. Within one build, a seed always gives the same ones.
class Generator {
 public:
  explicit Generator(uint32_t seed) : random_(seed) {}

  // A valid object, whose keys are often "a", "b" and "c".
  std::string document(Format format);

  // A JSONPath query, a filter or a dotted path that suits document().
  std::string question();

  // Returns `bytes` with one byte changed at random.
  std::string mutate(std::string bytes);

  size_t below(size_t bound) { return random_() % bound; }

 private:
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }
  std::string bytes(size_t size);
  std::string text();
  std::string key();

  std::string operand();
  std::string condition();

  std::string bson_children(bool is_array, int depth);
  std::string bson_value(uint8_t type, int depth);
  std::string bson_binary();
  std::string jsonb_children(bool is_array, int depth);
  std::string jsonb_scalar(uint8_t type);
  std::string beve_children(uint8_t header, int depth);
  std::string beve_value(int depth);
  std::string beve_numbers(uint8_t type, size_t count);

  std::mt19937 random_;
};

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_GENERATE_H_
