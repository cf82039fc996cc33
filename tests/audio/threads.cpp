// Drives the lock-free parts from several threads at once, for the thread sanitizer to watch.
//
// usage: threads ring|swap|presses|worker_pool|planted ROUNDS
// It is one translation unit with what it tests, because parsing the standard headers is most of the build.
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <string>
#include <vector>

#include "core.cpp"
#include "event.cpp"
#include "nodes/parallel.cpp"
#include "nodes/sampler.cpp"
#include "ring.cpp"
#include "worker_pool.cpp"

// In place of platform.cpp. Real-time threads that spin would starve the other tests.
dp::FlushDenormals::FlushDenormals() : saved_(0) {}
dp::FlushDenormals::~FlushDenormals() = default;
bool dp::claim_realtime_priority(Urgency /*urgency*/) { return true; }

namespace {

void require(bool holds, const char* what) {
    if (holds) return;
    std::fprintf(stderr, "failed: %s\n", what);
    std::_Exit(1);
}

// Repeats a step on a thread of its own for as long as it lives. Its flag orders nothing, so hides no race.
class Repeating {
public:
    explicit Repeating(const std::function<void()>& step)
        : thread_([this, step] {
              for (; !leaving_.load(std::memory_order_relaxed); std::this_thread::yield()) step();
          }) {}

    ~Repeating() {
        leaving_.store(true, std::memory_order_relaxed);
        thread_.join();
    }

private:
    std::atomic<bool> leaving_{false};
    std::thread thread_;
};

// Adds its argument to the bus, in plain memory.
struct Add : dp_node {
    void run(const dp_op& op, const dp::Slice& /*slice*/) override {
        op.bus->channel[0][0] += dp::args_of<float>(op);
    }
};

// The sanitizer has nothing to say about atomic samples, so each one tells which frame it is.
void ring(uint32_t rounds) {
    constexpr uint32_t kCapacity = 1024, kBlock = 48;
    const auto mark = [](uint64_t frame) { return static_cast<float>(1 + frame % 65521) / 65536; };
    std::vector<uint64_t> memory(dp_ring_bytes(kCapacity) / 8);
    dp_ring* ring = dp_ring_init(memory.data(), 48000, kCapacity, 0);
    const auto view = dp::RingView::of(ring, dp_ring_bytes(kCapacity));
    const Repeating writer([&] {
        for (uint32_t blocks = ring->written % 7 * 5 + 1; blocks--;) {  // Some bursts lap the reader.
            float block[2 * kBlock];
            for (uint32_t i = 0; i < 2 * kBlock; ++i) block[i] = mark(ring->written + i / 2);
            dp_ring_push(ring, block, kBlock);
            dp_ring_stamp(ring, dp_seconds_now(), kBlock);
        }
    });
    const Repeating listener(
        [&] { require(view->sample(ring->written - 1, 0) <= 1, "a listener hears samples"); });
    for (uint64_t frame = 0, lost = 0; frame - lost < uint64_t{rounds} * 256; std::this_thread::yield()) {
        float pulled[4 * kCapacity];
        if (dp_ring_unread(ring) > 2 * kCapacity) {
            dp_ring_skip(ring);
            lost += ring->read - frame;
            frame = ring->read;
        }
        const uint64_t lost_before = lost, count = dp_ring_pull(ring, pulled, 2 * kCapacity, &lost);
        for (uint64_t i = 0; i < 2 * count; ++i) {
            require(pulled[i] == (i / 2 < lost - lost_before ? 0 : mark(frame + i / 2)),
                    "a frame is right or lost");
        }
        frame += count;
    }
}

// Frees programs by the rule in api.h. With `too_soon`, it also edits the one that is playing.
void swap(uint32_t rounds, bool too_soon) {
    struct Program : dp_program {
        float amount = 1;
        dp_op op;
    };
    Add add;
    dp_bus bus{};
    std::deque<std::unique_ptr<Program>> alive;
    dp_core* core = dp_core_new(48000, 0, 0, 0);
    {
        const Repeating audio([&] { dp_core_callback(nullptr, nullptr, 64, nullptr, 0, core); });
        for (uint64_t serial = 1; serial <= rounds; ++serial) {
            Program& next = *alive.emplace_back(std::make_unique<Program>());
            next.op = {&add, &next.amount, &bus, nullptr, 0};
            static_cast<dp_program&>(next) = {&next.op, 1, serial};
            if (dp_core_submit(core, &next)) alive.erase(alive.end() - 2);
            while (serial % 4 == 0 && dp_core_statistics(core).serial != serial) std::this_thread::yield();
            while (alive.front()->serial < dp_core_statistics(core).serial) alive.pop_front();
            if (!too_soon) continue;
            next.amount = 2;
            const uint64_t until = dp_core_statistics(core).frames + 128;
            while (dp_core_statistics(core).frames < until) std::this_thread::yield();
        }
    }
    require(bus.channel[0][0] >= static_cast<float>(rounds / 4), "the programs played");
    dp_core_free(core);
}

void presses(uint32_t rounds) {
    static dp_presses queue;
    const float sound[64] = {1};
    dp_bus buses[2];
    dp_key keys[2] = {};
    const dp_lane lanes[] = {{sound, sound, 64, 8, &buses[0], &keys[0], 0, 0, 0, false},
                             {sound, sound, 64, 0, &buses[1], &keys[1], 1, 1, 1, false}};
    const dp_sampler_args args{&queue, lanes, 2, false, 0};
    const std::unique_ptr<dp_node> sampler(dp_sampler_new(48000));
    const auto play = [&] {
        sampler->run({sampler.get(), &args, buses, nullptr, 0}, {16, {}, {}, 0, 0, 0, 16, 0});
    };
    const auto tap = [&](int32_t lane) {
        for (uint32_t n = 0; n < dp_presses::kCapacity / 2; ++n) {
            for (const bool down : {true, false}) dp_presses_push(&queue, lane, lane, down);
            require(sampler->gauge(0) <= 2 * DP_VOICES, "the voices are bounded");
            if (n % 64 == 0) std::this_thread::yield();
        }
    };
    play();
    for (uint32_t round = 1; round <= 1 + rounds / 200;
         ++round) {  // Each fits the queue, however late it is read.
        {
            const Repeating audio(play);
            std::thread other(tap, 1);
            tap(0);
            other.join();
        }
        play();
        for (const dp_key& key : keys) {
            require(key.presses == round * dp_presses::kCapacity / 2 && !key.down,
                    "each press is heard once");
        }
    }
}

// Crews come and go, and the number of branches changes from one round to the next.
void worker_pool(uint32_t rounds) {
    constexpr uint32_t kBranches = 6;
    struct Slow : Add {
        void run(const dp_op& op, const dp::Slice& slice) override {
            std::this_thread::yield();  // So that workers get a branch even on one processor.
            Add::run(op, slice);
            helped = helped || std::this_thread::get_id() != audio;
        }
        const std::thread::id audio = std::this_thread::get_id();
        bool helped = false;
    } nodes[kBranches];
    const float one = 1;
    dp_bus buses[kBranches];
    dp_op ops[kBranches];
    dp_program branches[kBranches];
    for (uint32_t n = 0; n < kBranches; ++n) {
        ops[n] = {&nodes[n], &one, &buses[n], nullptr, 0};
        branches[n] = {&ops[n], 1, 0};
    }
    const std::unique_ptr<dp_node> parallel(dp_parallel_new(48000));
    const Repeating control([&] { require(parallel->gauge(0) <= 1, "the gauge is a switch"); });
    for (uint32_t workers = 1; workers <= 3; ++workers) {
        dp_worker_pool worker_pool(workers);
        for (uint32_t round = 0; round < rounds || !nodes[1].helped; ++round) {
            const dp_sharing sharing = round % 4 ? DP_SHARE_ALWAYS : DP_SHARE_IF_FASTER;
            const dp_parallel_args args{branches, 1 + round % kBranches, &worker_pool, sharing};
            for (dp_bus& bus : buses) bus.channel[0][0] = 0;
            parallel->run({parallel.get(), &args, buses, nullptr, 0}, {1, {}, {}, 0, 0, 0, 1, 0});
            for (uint32_t n = 0; n < kBranches; ++n) {
                require(buses[n].channel[0][0] == (n < args.count), "each branch runs once");
            }
        }
    }
}

}  // namespace

int main(int /*count*/, char** words) {
    const std::string part = words[1];
    const auto rounds = static_cast<uint32_t>(std::stoul(words[2]));
    if (part == "ring") ring(rounds);
    if (part == "swap" || part == "planted") swap(rounds, part == "planted");
    if (part == "presses") presses(rounds);
    if (part == "worker_pool") worker_pool(rounds);
    std::puts(part.c_str());
}
