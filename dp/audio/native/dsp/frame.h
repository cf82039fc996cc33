// The 10 ms frames that both noise removal models work on.
#pragma once

#include <array>
#include <cstdint>

namespace dp {

constexpr uint32_t kModelRate = 48000, kFrame = 480;
using Frame = std::array<float, kFrame>;
using StereoFrame = std::array<Frame, 2>;

}  // namespace dp
