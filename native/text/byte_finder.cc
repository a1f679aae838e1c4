#include "text/byte_finder.h"

#include "platform/cpu.h"

#if ROWFEED_HAS_AVX2_PATH
#include <immintrin.h>
#endif

namespace rowfeed {
namespace {

uint64_t MatchPortably(const ByteSet::Bytes& bytes, const char* block) {
  uint64_t found = 0;
  for (int64_t offset = 0; offset < 64; offset += 8) {
    uint64_t tops = 0;
    for (const char byte : bytes) tops |= MatchBytes(Load(block + offset), byte);
    // The multiplication gathers the eight top bits into the highest byte.
    found |= (tops * 0x0002040810204081) >> 56 << offset;
  }
  return found;
}

#if ROWFEED_HAS_AVX2_PATH
ROWFEED_AVX2 uint64_t MatchWithAvx2(const ByteSet::Bytes& bytes, const char* block) {
  uint64_t found = 0;
  for (int64_t offset = 0; offset < 64; offset += 32) {
    const __m256i text = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(block + offset));
    __m256i hits = _mm256_setzero_si256();
    for (const char byte : bytes) hits = _mm256_or_si256(hits, _mm256_cmpeq_epi8(text, _mm256_set1_epi8(byte)));
    found |= uint64_t{static_cast<uint32_t>(_mm256_movemask_epi8(hits))} << offset;
  }
  return found;
}
#endif

}  // namespace

ByteSet::ByteSet(Bytes bytes) : bytes_(bytes), match_(MatchPortably) {
#if ROWFEED_HAS_AVX2_PATH
  if (UseAvx2()) match_ = MatchWithAvx2;
#endif
}

}  // namespace rowfeed
