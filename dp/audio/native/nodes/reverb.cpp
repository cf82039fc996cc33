// A reverb: pre-delay, all-pass diffusers, then eight delay lines that feed each other.
#include "dsp/delay_line.h"
#include "dsp/poles.h"
#include "effects.h"
#include "node.h"

namespace dp {
namespace {

class Reverb : public dp_node {
public:
    explicit Reverb(uint32_t rate) : rate_(rate), easing_(rate), pre_delay_(kLongestPreDelaySeconds, rate) {
        for (int side = 0; side < 2; ++side) {
            for (const double ms : kDiffuserMs[side]) diffusers_[side].emplace_back(prime_frames(ms));
        }
        for (const double ms : kLoopMs) loops_.emplace_back(prime_frames(ms));
    }

    void run(const dp_op& op, const Slice& slice) override {
        set_target(args_of<dp_reverb_args>(op));
        for (uint32_t i = 0; i < slice.frames; ++i) {
            float &left = op.bus->channel[0][i], &right = op.bus->channel[1][i];
            const float diffuse[2] = {diffused(0), diffused(1)};
            pre_delay_.push(left, right);

            const float damping = damping_.next(), mix = mix_.next();
            float returns[kLoops];
            for (int n = 0; n < kLoops; ++n) {
                Loop& loop = loops_[n];
                returns[n] = loop.damper.process(loop.line.oldest(), damping);
            }
            scatter(returns);
            for (int n = 0; n < kLoops; ++n) {
                Loop& loop = loops_[n];
                loop.line.push(loop.kept.next() * returns[n] + loop.fed.next() * diffuse[n % 2]);
            }
            // Any two rows of the matrix are uncorrelated, which makes the tail wide.
            left = blend(left, returns[3], mix);
            right = blend(right, returns[6], mix);
        }
    }

    void reset() override {
        easing_.restart();
        pre_delay_.reset();
        for (auto& side : diffusers_) {
            for (DelayLine& diffuser : side) diffuser.reset();
        }
        for (Loop& loop : loops_) {
            loop.line.reset();
            loop.damper = {};
        }
    }

private:
    static constexpr int kLoops = 8;
    static constexpr double kLongestPreDelaySeconds = 0.25;
    static constexpr double kLoopMs[kLoops] = {21.3, 26.9, 32.2, 38.6, 45.1, 53.8, 62.3, 73.4};
    static constexpr double kDiffuserMs[2][4] = {{1.3, 2.9, 4.9, 7.9}, {1.7, 2.4, 5.6, 7.1}};
    static constexpr float kDiffusion = 0.6f;

    struct Loop {
        explicit Loop(uint32_t frames) : line(frames) {}

        DelayLine line;
        Damper damper;
        Ramp kept, fed;
    };

    // Lengths with no common factor keep echoes from piling up on the same frames.
    uint32_t prime_frames(double ms) const {
        for (uint32_t frames = frames_in(ms / 1000, rate_) | 1;; frames += 2) {
            uint32_t factor = 3;
            while (factor * factor <= frames && frames % factor) factor += 2;
            if (factor * factor > frames) return frames;
        }
    }

    void set_target(const dp_reverb_args& args) {
        const uint32_t ramp = easing_.begin_slice();
        pre_delay_.set_target(args.pre_delay_s);
        damping_.set_target(args.damping, ramp);
        mix_.set_target(args.mix, ramp);
        if (std::exchange(decay_s_, args.decay_s) == args.decay_s) return;
        for (Loop& loop : loops_) {
            const float seconds = static_cast<float>(loop.line.length()) / static_cast<float>(rate_);
            const float kept = db_to_gain(-60 * seconds / args.decay_s);
            loop.kept.set_target(kept, ramp);
            // Each loop is fed the power that it loses, so a longer decay is no louder.
            loop.fed.set_target(std::sqrt(1 - kept * kept), ramp);
        }
    }

    float diffused(int side) {
        float sample = pre_delay_.read(side);
        for (DelayLine& diffuser : diffusers_[side]) {
            const float delayed = diffuser.oldest(), fed = sample + kDiffusion * delayed;
            diffuser.push(fed);
            sample = delayed - kDiffusion * fed;
        }
        return sample;
    }

    // A Hadamard matrix: every loop feeds every other, and no power is gained or lost.
    static void scatter(float (&values)[kLoops]) {
        for (int stride = 1; stride < kLoops; stride *= 2) {
            for (int n = 0; n < kLoops; ++n) {
                if (n & stride) continue;
                const float first = values[n], second = values[n + stride];
                values[n] = first + second;
                values[n + stride] = first - second;
            }
        }
        for (float& value : values) value /= std::sqrt(static_cast<float>(kLoops));
    }

    const uint32_t rate_;
    Easing easing_;
    FadingDelay pre_delay_;
    std::vector<DelayLine> diffusers_[2];
    std::vector<Loop> loops_;
    Ramp damping_, mix_;
    float decay_s_ = 0;
};

}  // namespace
}  // namespace dp

dp_node* dp_reverb_new(uint32_t rate) { return new dp::Reverb(rate); }
