// Random numbers that a seed decides.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_RANDOM_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_RANDOM_H_

#include <cstddef>
#include <cstdint>
#include <vector>

namespace docpeek::internal::mongo {

// The numbers of one $rand or $sample. Each has its own, so that they do not
// depend on how the stages take turns.
struct RandomStream {
  uint64_t seed;
  size_t number;
};

// Counts what a run has drawn from each stream.
class RandomDraws {
 public:
  uint64_t next(const RandomStream& stream) {
    if (drawn_.size() <= stream.number) drawn_.resize(stream.number + 1);
    const uint64_t start = mix(mix(stream.seed) + stream.number);
    return mix(start + kGoldenRatio * ++drawn_[stream.number]);
  }

  // Returns a number from 0 up to but not including 1.
  double next_fraction(const RandomStream& stream) {
    return static_cast<double>(next(stream) >> 11) * 0x1p-53;
  }

 private:
  // The generator is SplitMix64, whose nth number needs only n.
  static constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  static uint64_t mix(uint64_t bits) {
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }

  std::vector<uint64_t> drawn_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_RANDOM_H_
