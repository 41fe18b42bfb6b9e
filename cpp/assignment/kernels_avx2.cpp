#include "assignment/kernel_includes.hpp"

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif

#include "assignment/seating_kernel.hpp"

namespace trainplan {
namespace {

// Every kernel made here takes this type, so none shares a symbol with the plain ones.
struct Avx2Lanes {
  static constexpr int kWidth = kLanes;
  using Value = __m256i;
  struct alignas(32) Sum {
    __m256i even, odd;
  };

  static Value all(std::int32_t value) { return _mm256_set1_epi32(value); }
  static Value load(const std::int32_t* from) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
  }
  static Value load(const Block<kLanes>& from) { return load(from.lane.data()); }
  // As 32-bit lanes: a store of __m256i may alias anything, which would keep nothing in registers.
  static void store(Block<kLanes>& to, Value value) {
    using Lanes = std::int32_t __attribute__((vector_size(32)));
    *reinterpret_cast<Lanes*>(to.lane.data()) = reinterpret_cast<Lanes>(value);
  }
  static Value add(Value a, Value b) { return _mm256_add_epi32(a, b); }
  static Value subtract(Value a, Value b) { return _mm256_sub_epi32(a, b); }
  static Value min(Value a, Value b) { return _mm256_min_epi32(a, b); }
  static Value distance(Value a, Value b) { return _mm256_abs_epi32(subtract(a, b)); }
  static Value first(int count, Value a) {
    const Value position = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    return _mm256_and_si256(a, _mm256_cmpgt_epi32(all(count), position));
  }
  static Value with(int lane, std::int32_t value, Value a) {
    const Value position = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    return _mm256_blendv_epi8(a, all(value), _mm256_cmpeq_epi32(all(lane), position));
  }
  static unsigned differ(Value a, Value b) {
    return ~static_cast<unsigned>(_mm256_movemask_epi8(_mm256_cmpeq_epi32(a, b)));
  }
  static unsigned less(Value a, Value b) {
    return _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(b, a)));
  }
  static void add_product(Sum& sum, Value a, Value b) {
    const Value odd = _mm256_mul_epi32(_mm256_srli_epi64(a, 32), _mm256_srli_epi64(b, 32));
    sum.even = _mm256_add_epi64(sum.even, _mm256_mul_epi32(a, b));
    sum.odd = _mm256_add_epi64(sum.odd, odd);
  }
  static std::int64_t total(const Sum& sum) {
    std::int64_t total = 0;
    for (int n = 0; n < kLanes; ++n) total += lane(sum, n);
    return total;
  }
  // Copied out, since GCC 12 with the sanitizers on misreads a subscript of a chosen vector.
  static std::int64_t lane(const Sum& sum, int n) {
    std::array<std::int64_t, kLanes> lanes;
    std::memcpy(lanes.data(), &sum, sizeof lanes);
    return lanes[(n % 2 * kLanes / 2) + (n / 2)];
  }
};

// The single day's seats, under a name of their own for the same reason.
struct Avx2Single : PlainLanes<1> {};

}  // namespace

std::unique_ptr<FastSeating> make_avx2_seating(const Timetable& timetable,
                                               const SeatingOptions& options) {
  return make_kernel<Avx2Lanes, Avx2Single>(timetable, options);
}

}  // namespace trainplan

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

bool trainplan::has_avx2() { return __builtin_cpu_supports("avx2") != 0; }

#else

bool trainplan::has_avx2() { return false; }

std::unique_ptr<trainplan::FastSeating> trainplan::make_avx2_seating(const Timetable&,
                                                                     const SeatingOptions&) {
  throw std::logic_error("this build has no AVX2 kernel");
}

#endif
