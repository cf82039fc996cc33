// Peak and average level of a bus.
#include <algorithm>
#include <numeric>

#include "dsp/units.h"
#include "node.h"

namespace dp {
namespace {

class Meter : public dp_node {
public:
    explicit Meter(uint32_t rate) : smoothing_(smoothing(0.06, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        // A compiler may not reorder one sum, but it can vectorise several.
        constexpr uint32_t kLanes = 32;
        float peaks[kLanes] = {}, energies[kLanes] = {};
        for (const float* channel : op.bus->channel) {
            for (uint32_t start = 0; start < slice.frames; start += kLanes) {
                const float* samples = channel + start;
                for (uint32_t i = 0, count = std::min(kLanes, slice.frames - start); i < count; ++i) {
                    peaks[i] = std::max(peaks[i], std::abs(samples[i]));
                    energies[i] += samples[i] * samples[i];
                }
            }
        }
        const float peak = *std::max_element(peaks, peaks + kLanes);
        const float energy = std::accumulate(energies, energies + kLanes, 0.0f);
        if (peak > peak_) peak_ = peak;
        mean_square_ =
            mean_square_ + smoothing_ * (energy / 2 - static_cast<float>(slice.frames) * mean_square_);
    }

    float gauge(uint32_t index) override { return index == 0 ? peak_.exchange(0) : mean_square_.load(); }

private:
    const float smoothing_;
    Gauge peak_{0}, mean_square_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_meter_new(uint32_t rate) { return new dp::Meter(rate); }
