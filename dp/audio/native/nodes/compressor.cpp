// A feed-forward peak compressor with one gain for both sides, and an optional side chain.
#include "dsp/compression.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class Compressor : public dp_node {
public:
    explicit Compressor(uint32_t rate) : compression_(rate) {}

    void run(const dp_op& op, const Slice& slice) override {
        compression_.set_target(args_of<dp_compressor_args>(op));
        const dp_bus& detected = op.other ? *op.other : *op.bus;
        for (uint32_t done = 0; done < slice.frames;) {
            const uint32_t frames = std::min(slice.frames - done, compression_.frames_left_in_hop());
            const float peak = peak_of(detected, done, frames);
            float *left = op.bus->channel[0] + done, *right = op.bus->channel[1] + done;
            for (int i = 0; i < static_cast<int>(frames); ++i) {
                const float gain = compression_.gain(i);
                left[i] *= gain;
                right[i] *= gain;
            }
            compression_.advance(frames, peak);
            done += frames;
        }
        reduction_db_.store(compression_.reduction_db(), std::memory_order_relaxed);
    }

    void reset() override { compression_.reset(); }
    float gauge(uint32_t /*index*/) override { return reduction_db_; }

private:
    static float peak_of(const dp_bus& bus, uint32_t start, uint32_t frames) {
        float peak = 0;
        for (uint32_t i = start; i < start + frames; ++i) {
            peak = std::max(peak, std::max(std::abs(bus.channel[0][i]), std::abs(bus.channel[1][i])));
        }
        return peak;
    }

    Compression compression_;
    Gauge reduction_db_{0};
};

}  // namespace
}  // namespace dp

dp_node* dp_compressor_new(uint32_t rate) { return new dp::Compressor(rate); }
