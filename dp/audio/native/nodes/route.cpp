// One connection of the mixer: a whole number of frames of delay, and a ramped stereo matrix.
#include <algorithm>

#include "mixing.h"
#include "node.h"

namespace dp {
namespace {

class Route : public dp_node {
public:
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_route_args>(op);
        const Matrix wanted{args.gains[0][0], args.gains[0][1], args.gains[1][0], args.gains[1][1]};
        const uint32_t wait = std::max(args.delay - filled_, args.linger - std::min(args.linger, lingered_));
        const uint32_t held = std::min(wait, slice.frames);
        filled_ = std::min(args.delay, filled_ + slice.frames);
        lingered_ = args.linger ? std::min(args.linger, lingered_ + slice.frames) : 0;

        dp_bus delayed;
        const dp_bus& source = args.delay ? delay(args, *op.other, delayed, slice.frames) : *op.other;
        add(source, *op.bus, 0, held);
        if (held < slice.frames && wanted != target_) set_target(wanted, args.ramp);
        add(source, *op.bus, held, slice.frames);
        closed_.store(wanted == Matrix{} && target_ == Matrix{} && !ramp_left_, std::memory_order_relaxed);
    }

    float gauge(uint32_t /*index*/) override { return closed_; }

private:
    using Matrix = std::array<float, 4>;

    const dp_bus& delay(const dp_route_args& args, const dp_bus& source, dp_bus& delayed, uint32_t frames) {
        for (uint32_t done = 0; done < frames;) {
            const uint32_t count = std::min(frames - done, args.delay - position_);
            for (uint32_t side = 0; side < 2; ++side) {
                float* line = args.line + side * args.delay + position_;
                std::copy_n(line, count, delayed.channel[side] + done);
                std::copy_n(source.channel[side] + done, count, line);
            }
            position_ = (position_ + count) % args.delay;
            done += count;
        }
        return delayed;
    }

    void set_target(const Matrix& wanted, uint32_t ramp) {
        for (size_t n = 0; n < wanted.size(); ++n) {
            const float now = target_[n] - step_[n] * static_cast<float>(ramp_left_);
            step_[n] = (wanted[n] - now) / static_cast<float>(std::max(ramp, 1u));
        }
        target_ = wanted;
        ramp_left_ = ramp;
    }

    // Both loops are free of branches and of aliasing, so that they are vectorised.
    void add(const dp_bus& source, dp_bus& bus, uint32_t start, uint32_t end) {
        const float* __restrict left = source.channel[0];
        const float* __restrict right = source.channel[1];
        const auto first = static_cast<int>(start), last = static_cast<int>(end);
        const int ramp_end = first + static_cast<int>(ramp_left_), steady = std::min(ramp_end, last);
        for (size_t side = 0; side < 2; ++side) {
            float* __restrict sum = bus.channel[side];
            const float of_left = target_[2 * side], of_right = target_[2 * side + 1];
            const float left_step = step_[2 * side], right_step = step_[2 * side + 1];
            for (int i = first; i < steady; ++i) {
                const auto to_go = static_cast<float>(ramp_end - 1 - i);
                sum[i] +=
                    (of_left - left_step * to_go) * left[i] + (of_right - right_step * to_go) * right[i];
            }
            if (of_left == 0 && of_right == 0) continue;
            for (int i = steady; i < last; ++i) sum[i] += of_left * left[i] + of_right * right[i];
        }
        ramp_left_ -= static_cast<uint32_t>(steady - first);
    }

    Matrix target_{}, step_{};
    uint32_t ramp_left_ = 0, filled_ = 0, lingered_ = 0, position_ = 0;
    Gauge closed_{0};
};

struct Clip : dp_node {
    void run(const dp_op& op, const Slice& slice) override {
        const float ceiling = args_of<dp_clip_args>(op).ceiling;
        for (uint32_t i = 0; i < slice.frames * slice.outputs; ++i) {
            slice.output[i] = std::clamp(slice.output[i], -ceiling, ceiling);
        }
    }
};

}  // namespace
}  // namespace dp

dp_node* dp_route_new(uint32_t /*rate*/) { return new dp::Route; }
dp_node* dp_clip_new(uint32_t /*rate*/) { return new dp::Clip; }
