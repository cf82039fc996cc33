#include <algorithm>
#include <cmath>

#include "api.h"

void dp_pack_24_bit(const float* samples, uint8_t* packed, size_t count) {
    constexpr float kFullScale = 1 << 23;
    for (size_t i = 0; i < count; ++i) {
        const auto value = static_cast<uint32_t>(
            std::lrint(std::clamp(samples[i] * kFullScale, -kFullScale, kFullScale - 1)));
        for (int byte = 0; byte < 3; ++byte) *packed++ = static_cast<uint8_t>(value >> (8 * byte));
    }
}
