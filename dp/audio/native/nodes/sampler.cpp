// Plays sounds from memory as presses arrive.
#include <algorithm>
#include <functional>
#include <utility>

#include "dsp/units.h"
#include "keys.h"
#include "node.h"
#include "platform.h"

struct dp_presses {
    static constexpr uint32_t kCapacity = 1024;

    struct Queue {
        std::atomic<uint32_t> written;
        std::atomic<int32_t> words[kCapacity];  // Twice the lane, plus one if it is down.
    } queues[DP_PRESS_WRITERS];
};

size_t dp_presses_bytes() { return sizeof(dp_presses); }

void dp_presses_hurry() { dp::claim_realtime_priority(dp::Urgency::kPlugin); }

void dp_presses_push(dp_presses* presses, uint32_t writer, int32_t lane, bool down) {
    dp_presses::Queue& queue = presses->queues[writer % DP_PRESS_WRITERS];
    queue.words[queue.written % dp_presses::kCapacity] = 2 * lane + down;
    ++queue.written;
}

namespace dp {
namespace {

class Sampler : public dp_node {
public:
    explicit Sampler(uint32_t rate) : cut_(frames_in(kCutSeconds, rate)), stop_(frames_in(0.03, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_sampler_args>(op);
        if (args.closed) {
            for (Voice& voice : voices_) voice.fade(cut_);
            // Hold effects close in the same time, and what follows them has a little delay.
            closed_for_ = std::min(closed_for_ + slice.frames, 4 * cut_);
        } else {
            take_presses(args);
        }
        for (uint32_t lane = 0; lane < args.count; ++lane) *args.lanes[lane].bus = {};
        for (Voice& voice : voices_) {
            if (voice.sounding()) voice.play(args.lanes[voice.lane], slice.frames);
        }
        gauges_[0] = static_cast<float>(count(&Voice::sounding));
        gauges_[1] = closed_for_ == 4 * cut_;
    }

    float gauge(uint32_t index) override { return gauges_[index % gauges_.size()]; }

private:
    static constexpr double kCutSeconds = 0.003;

    struct Voice {
        uint32_t lane = 0, position = 0, end = 0;
        uint32_t fade_left = 0;  // 0 until it is told to fade.
        float gain = 1;          // At the start of what is left of the fade.
        bool stolen = false;

        bool sounding() const { return position < end; }
        bool counts() const { return sounding() && !stolen; }

        void fade(uint32_t frames) {
            if (sounding() && (fade_left == 0 || frames < fade_left)) fade_left = frames;
        }

        void play(const dp_lane& from, uint32_t frames) {
            if (fade_left) end = std::min(end, position + fade_left);
            const auto count = static_cast<int>(std::min(frames, end - position));
            const float first = gain, step = fade_left ? gain / static_cast<float>(fade_left) : 0;
            for (int side = 0; side < 2; ++side) {
                const float* __restrict samples = (side ? from.right : from.left) + position;
                float* __restrict sum = from.bus->channel[side];
                for (int i = 0; i < count; ++i) sum[i] += samples[i] * (first - step * static_cast<float>(i));
            }
            position += count;
            gain -= step * static_cast<float>(count);
            if (fade_left) fade_left -= count;
        }
    };

    std::ptrdiff_t count(bool (Voice::*which)() const) const {
        return std::count_if(voices_.begin(), voices_.end(), [&](const Voice& v) { return (v.*which)(); });
    }

    void take_presses(const dp_sampler_args& args) {
        for (uint32_t writer = 0; writer < DP_PRESS_WRITERS; ++writer) {
            const dp_presses::Queue& queue = args.presses->queues[writer];
            const uint32_t written = queue.written;
            uint32_t& read = read_[writer];
            if (!started_ || written - read > dp_presses::kCapacity) read = written;
            for (; read != written; ++read) take(args, queue.words[read % dp_presses::kCapacity]);
        }
        started_ = true;
    }

    // Another process wrote `word`, so it may be anything.
    void take(const dp_sampler_args& args, int32_t word) {
        const auto lane = static_cast<uint32_t>(word) / 2;
        if (word == 2 * DP_STOP_ALL) {
            for (Voice& voice : voices_) voice.fade(stop_);
        } else if (lane < args.count) {
            const dp_lane& pressed = args.lanes[lane];
            pressed.key->down = word % 2;
            pressed.key->presses += word % 2;
            if (pressed.key->down) return start(lane, pressed.frames);
            for (Voice& voice : voices_) {
                if (voice.lane == lane && pressed.tail) voice.fade(pressed.tail);
            }
        }
    }

    // The oldest voice makes room. It fades out in a spare place, so the new one need not wait.
    void start(uint32_t lane, uint32_t frames) {
        const auto free = std::find_if_not(voices_.begin(), voices_.end(), std::mem_fn(&Voice::sounding));
        if (frames == 0 || free == voices_.end()) return;
        if (count(&Voice::counts) == DP_VOICES) {
            Voice& oldest = *std::max_element(voices_.begin(), voices_.end(), [](auto& a, auto& b) {
                return std::pair(a.counts(), a.position) < std::pair(b.counts(), b.position);
            });
            oldest.stolen = true;
            oldest.fade(cut_);
        }
        *free = Voice{lane, 0, frames};
    }

    const uint32_t cut_, stop_;
    std::array<Voice, 2 * DP_VOICES> voices_{};
    uint32_t read_[DP_PRESS_WRITERS] = {}, closed_for_ = 0;
    bool started_ = false;
    std::array<Gauge, 2> gauges_{};
};

}  // namespace
}  // namespace dp

dp_node* dp_sampler_new(uint32_t rate) { return new dp::Sampler(rate); }
