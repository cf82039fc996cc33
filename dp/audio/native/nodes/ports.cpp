// Nodes that move audio on and off a bus.
#include <algorithm>

#include "node.h"
#include "ring.h"

namespace dp {
namespace {

struct Capture : dp_node {
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_capture_args>(op);
        const uint32_t sources[] = {args.left, args.right};
        for (int side = 0; side < 2; ++side) {
            const bool present = sources[side] < slice.inputs;
            for (uint32_t i = 0; i < slice.frames; ++i) {
                op.bus->channel[side][i] = present ? slice.input[i * slice.inputs + sources[side]] : 0;
            }
        }
    }
};

struct Playback : dp_node {
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_playback_args>(op);
        const uint32_t targets[] = {args.left, args.right};
        const float share = args.left == args.right ? 0.5f : 1.0f;
        for (int side = 0; side < 2; ++side) {
            for (uint32_t i = 0; targets[side] < slice.outputs && i < slice.frames; ++i) {
                slice.output[i * slice.outputs + targets[side]] += share * op.bus->channel[side][i];
            }
        }
    }
};

struct Pull : dp_node {
    void run(const dp_op& op, const Slice& slice) override {
        float frames[2 * DP_BUS_FRAMES] = {};
        uint64_t lost = 0;
        dp_ring_pull(args_of<dp_pull_args>(op).ring, frames, slice.frames, &lost);
        for (uint32_t i = 0; i < 2 * slice.frames; ++i) op.bus->channel[i % 2][i / 2] = frames[i];
    }
};

// Looks after the ring's read position while DirectPipe's Receiver is not reading.
//
// That Receiver starts from the stored position, trims what is unread to its Buffer setting, and never builds
// a cushion itself. So the position trails the writer by the largest setting, but never reaches back past
// the start of a silence, which may be a mute.
class Cushion {
public:
    // Call after each push.
    void keep(dp_ring& ring, uint32_t capacity, uint32_t frames, bool silent) {
        playable_ = silent && !was_silent_ ? frames : std::min(playable_ + frames, kLargestSetting);
        was_silent_ = silent;

        uint64_t read = ring.read;
        const uint64_t written = ring.written;
        // Only movement shows that the Receiver is reading: a crash or its Mute leaves `reader_active` set.
        const bool moved = last_read_ && read != *last_read_;
        unread_for_ = moved ? 0 : unread_for_ + frames;
        last_read_ = read;
        // The Receiver does not trim after its own Mute, so remember how far behind it was reading.
        if (moved) wanted_ = std::min(written - read, kLargestSetting);
        if (!ring.reader_active) wanted_ = kLargestSetting;

        if (unread_for_ <= ring.rate / 8 && written - read + DP_BUS_FRAMES <= capacity) return;
        const uint64_t fresh = written - std::min({playable_, wanted_, uint64_t{capacity} / 2});
        if (ring.read.compare_exchange_strong(read, fresh)) last_read_ = fresh;
    }

private:
    static constexpr uint64_t kLargestSetting = 4096;

    uint64_t playable_ = kLargestSetting;  // A new ring is full of silence.
    uint64_t wanted_ = kLargestSetting, unread_for_ = UINT32_MAX;
    std::optional<uint64_t> last_read_;
    bool was_silent_ = true;
};

class Push : public dp_node {
public:
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_push_args>(op);
        const uint32_t capacity = args.capacity ? args.capacity : args.ring->capacity.load();
        float frames[2 * DP_BUS_FRAMES];
        for (uint32_t i = 0; i < 2 * slice.frames; ++i) frames[i] = op.bus->channel[i % 2][i / 2];
        push(args.ring, capacity, frames, slice.frames);
        if (args.keep_fresh) {
            const bool silent =
                std::all_of(frames, frames + 2 * slice.frames, [](float x) { return x == 0; });
            cushion_.keep(*args.ring, capacity, slice.frames, silent);
        }
        if (slice.offset + slice.frames == slice.block) stamp(args.ring, slice.timing);
    }

private:
    Cushion cushion_;
};

struct Copy : dp_node {
    void run(const dp_op& op, const Slice& /*slice*/) override { *op.bus = op.other ? *op.other : dp_bus{}; }
};

}  // namespace
}  // namespace dp

dp_node* dp_capture_new(uint32_t /*rate*/) { return new dp::Capture; }
dp_node* dp_playback_new(uint32_t /*rate*/) { return new dp::Playback; }
dp_node* dp_pull_new(uint32_t /*rate*/) { return new dp::Pull; }
dp_node* dp_push_new(uint32_t /*rate*/) { return new dp::Push; }
dp_node* dp_copy_new(uint32_t /*rate*/) { return new dp::Copy; }
