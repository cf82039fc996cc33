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
        std::atomic<int32_t> words[kCapacity];  // Twice the lane's id, plus one if it is down.
    } queues[DP_PRESS_WRITERS];
};

size_t dp_presses_bytes() { return sizeof(dp_presses); }

void dp_presses_raise_priority() { dp::claim_realtime_priority(dp::Urgency::kPlugin); }

void dp_presses_push(dp_presses* presses, uint32_t writer, int32_t lane, bool down) {
    dp_presses::Queue& queue = presses->queues[writer % DP_PRESS_WRITERS];
    queue.words[queue.written % dp_presses::kCapacity] = 2 * lane + down;
    ++queue.written;
}

namespace dp {
namespace {

class Sampler : public dp_node {
public:
    explicit Sampler(uint32_t rate)
        : cut_(frames_in(kCutSeconds, rate)),
          stop_(frames_in(0.03, rate)),
          patience_(frames_in(kWaitSeconds, rate)) {}

    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_sampler_args>(op);
        for (uint32_t row = 0; row < args.count; ++row) {
            const dp_lane& lane = args.lanes[row];
            *lane.bus = {};
            if (!lane.retired) lane.key->held_for = std::min(lane.key->held_for + last_frames_, kLongestHold);
        }
        if (!args.closed) take_presses(args);
        for (Voice& voice : voices_) {
            const dp_lane* lane = voice.sounding() ? lane_of(voice, args) : nullptr;
            if (!lane) {
                voice.end = 0;
                continue;
            }
            if (args.closed || lane->retired) voice.fade(cut_);
            voice.play(*lane, slice.frames);
        }
        if (std::exchange(edition_, args.edition) != args.edition) edition_began_ = now_;
        now_ += last_frames_ = slice.frames;
        gauges_[0] = static_cast<float>(count(&Voice::sounding));
        // An edition is settled after four fade times, which covers hold effects and the delay after them.
        if (now_ - edition_began_ >= uint64_t{4} * cut_) gauges_[1] = static_cast<float>(edition_);
    }

    float gauge(uint32_t index) override { return gauges_[index % gauges_.size()]; }

private:
    static constexpr double kCutSeconds = 0.003, kWaitSeconds = 0.25;
    static constexpr uint32_t kLongestHold = 1u << 30;

    // A press for a lane that the playing program does not have yet.
    struct Early {
        int32_t word;
        uint64_t came;
    };

    struct Voice {
        uint32_t serial = 0, row = 0, position = 0, end = 0;
        uint32_t fade_left = 0;  // 0 until it is told to fade.
        float gain = 1;          // The gain at the start of the remaining fade.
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

    // Finds a voice's lane by its serial, since a lane's row moves when others come and go.
    static const dp_lane* lane_of(Voice& voice, const dp_sampler_args& args) {
        for (uint32_t tried = 0; tried < args.count; ++tried, ++voice.row) {
            voice.row %= args.count;
            if (args.lanes[voice.row].serial == voice.serial) return &args.lanes[voice.row];
        }
        return nullptr;
    }

    static const dp_lane* addressed(const dp_sampler_args& args, uint32_t id, bool down) {
        const dp_lane* renamed = nullptr;
        for (const dp_lane* lane = args.lanes; lane != args.lanes + args.count; ++lane) {
            if (lane->retired) continue;
            if (!down && lane->key->down && lane->key->pressed_as == id) return lane;
            if (lane->id == id || (!renamed && lane->former_id == id)) renamed = lane;
        }
        return renamed;
    }

    void keep_for_later(int32_t word) {
        if (early_count_ == early_.size()) {
            std::move(early_.begin() + 1, early_.end(), early_.begin());
            --early_count_;
        }
        early_[early_count_++] = {word, now_};
    }

    void take_presses(const dp_sampler_args& args) {
        for (size_t n = 0, waiting = std::exchange(early_count_, 0); n < waiting; ++n) {
            if (now_ - early_[n].came < patience_ && !take(args, early_[n].word))
                early_[early_count_++] = early_[n];
        }
        for (uint32_t writer = 0; writer < DP_PRESS_WRITERS; ++writer) {
            const dp_presses::Queue& queue = args.presses->queues[writer];
            const uint32_t written = queue.written;
            uint32_t& read = read_[writer];
            if (!started_ || written - read > dp_presses::kCapacity) read = written;
            for (; read != written; ++read) {
                const int32_t word = queue.words[read % dp_presses::kCapacity];
                if (!take(args, word)) keep_for_later(word);
            }
        }
        started_ = true;
    }

    // Applies a press, or returns false if no lane has its id.
    // Another process wrote `word`, so it may be anything.
    bool take(const dp_sampler_args& args, int32_t word) {
        if (word == 2 * DP_STOP_ALL) {
            for (Voice& voice : voices_) voice.fade(stop_);
            early_count_ = 0;
            return true;
        }
        const uint32_t id = static_cast<uint32_t>(word) / 2;
        const bool down = word % 2 != 0;
        const dp_lane* lane = addressed(args, id, down);
        if (!lane) return false;
        if (down) {
            *lane->key = {lane->key->presses + 1, true, id, 0};
            start(lane->serial, lane->frames);
            return true;
        }
        lane->key->down = false;
        for (Voice& voice : voices_) {
            if (voice.serial == lane->serial && lane->tail) voice.fade(lane->tail);
        }
        return true;
    }

    // Starts a voice. At the limit it steals the oldest, which fades out in a spare slot meanwhile.
    void start(uint32_t serial, uint32_t frames) {
        const auto free = std::find_if_not(voices_.begin(), voices_.end(), std::mem_fn(&Voice::sounding));
        if (frames == 0 || free == voices_.end()) return;
        if (count(&Voice::counts) == DP_VOICES) {
            Voice& oldest = *std::max_element(voices_.begin(), voices_.end(), [](auto& a, auto& b) {
                return std::pair(a.counts(), a.position) < std::pair(b.counts(), b.position);
            });
            oldest.stolen = true;
            oldest.fade(cut_);
        }
        *free = Voice{serial, 0, 0, frames};
    }

    const uint32_t cut_, stop_, patience_;
    std::array<Voice, 2 * DP_VOICES> voices_{};
    uint32_t read_[DP_PRESS_WRITERS] = {}, last_frames_ = 0, edition_ = 0;
    uint64_t now_ = 0, edition_began_ = 0;  // In frames.
    std::array<Early, 64> early_{};
    size_t early_count_ = 0;
    bool started_ = false;
    std::array<Gauge, 2> gauges_{};
};

}  // namespace
}  // namespace dp

dp_node* dp_sampler_new(uint32_t rate) { return new dp::Sampler(rate); }
