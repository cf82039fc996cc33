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

class Push : public dp_node {
public:
    void run(const dp_op& op, const Slice& slice) override {
        const auto& args = args_of<dp_push_args>(op);
        if (args.keep_fresh && slice.offset == 0) keep_fresh(*args.ring, slice.block);
        float frames[2 * DP_BUS_FRAMES];
        for (uint32_t i = 0; i < 2 * slice.frames; ++i) frames[i] = op.bus->channel[i % 2][i / 2];
        push(args.ring, args.capacity ? args.capacity : args.ring->capacity.load(), frames, slice.frames);
        // Some hosts vary the block. Listeners must allow for the largest of late.
        block_ = std::max(static_cast<float>(slice.block), block_ * 0.9999f);
        if (slice.offset + slice.frames == slice.block) {
            dp_ring_stamp(args.ring, slice.now, static_cast<uint32_t>(block_));
        }
    }

private:
    // DirectPipe's Receiver starts from the stored read position, and would play whatever lies after it.
    // Its own flag cannot be trusted to say that it is there, because a crash leaves the flag set.
    void keep_fresh(dp_ring& ring, uint32_t block) {
        const uint64_t read = ring.read, written = ring.written;
        unread_for_ = read == last_read_ ? unread_for_ + block : 0;
        const bool absent = unread_for_ > ring.rate / 8 || written - read + block > ring.capacity;
        last_read_ = absent ? written : read;
        if (absent) ring.read = written;
    }

    float block_ = 0;
    uint64_t last_read_ = 0, unread_for_ = UINT32_MAX;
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
