// Programs, the clock, rings and effects.
#include <algorithm>
#include <atomic>
#include <deque>

#include "driver.h"
#include "effects.h"

// While one thread swaps programs, each callback on another plays one of them, whole.
void test_swap() {
    struct Version {
        dp_gain_args gain;
        dp_op ops[3];
        dp_program program;
    };
    constexpr uint64_t kSwaps = 2000;
    dp_core* core = dp_core_new(kRate, 2, 2, 0);
    dp_node *capture = dp_capture_new(kRate), *gain = dp_gain_new(kRate), *playback = dp_playback_new(kRate);
    const dp_capture_args sides{0, 1};
    dp_bus bus{};
    std::deque<Version> versions;
    const auto submit = [&](uint64_t serial) {
        Version& next = versions.emplace_back();
        next = {{static_cast<float>(serial), 0, 0},
                {{capture, &sides, &bus, nullptr, 0},
                 {gain, &next.gain, &bus, nullptr, 0},
                 {playback, &sides, &bus, nullptr, 0}},
                {next.ops, 3, serial}};
        return dp_core_submit(core, &next.program);
    };
    CHECK(submit(1) == nullptr);
    CHECK(submit(2) == &versions.front().program);  // It was never played.

    std::atomic<uint64_t> heard{0};
    std::thread audio([&] {
        const Samples input = steady(1, 600);  // Three slices.
        for (Samples output(input.size()); heard < kSwaps; std::this_thread::yield()) {
            dp_core_process(core, input.data(), output.data(), 600, 0);
            const uint64_t serial = dp_core_statistics(core).serial;
            CHECK(serial >= heard && output == steady(static_cast<float>(serial), 600));
            heard = serial;
        }
    });
    for (uint64_t serial = 3; serial <= kSwaps; ++serial) {
        submit(serial);
        while (versions.front().program.serial < dp_core_statistics(core).serial) versions.pop_front();
        if (serial % 20 == 0) CHECK(eventually([&] { return heard == serial; }));
    }
    audio.join();
    dp_core_free(core);
}

void test_own_clock() {
    Rig rig;
    const double started = dp_seconds_now();
    dp_core_start_clock(rig.core, kBlock);
    CHECK(eventually([&] { return dp_core_statistics(rig.core).frames >= kRate / 2; }));
    dp_core_stop_clock(rig.core);
    const dp_statistics statistics = dp_core_statistics(rig.core);
    CHECK(statistics.block == kBlock);
    CHECK(static_cast<double>(statistics.frames - kBlock) / kRate <=
          dp_seconds_now() - started);  // Never early.
}

// It passes 2^32 frames, where a `long` on Windows would wrap.
void test_ring() {
    constexpr uint32_t kCapacity = 1024, kFrames = 700;
    std::vector<uint64_t> memory(dp_ring_bytes(kCapacity) / 8);
    dp_ring* ring = dp_ring_init(memory.data(), kRate, kCapacity, (uint64_t{1} << 32) - 1000);
    Samples given(2 * kFrames), taken(given.size());
    uint64_t lost = 0;
    float count = 0;
    for (int round = 0; round < 5; ++round) {
        for (float& sample : given) sample = ++count;
        dp_ring_push(ring, given.data(), kFrames);
        CHECK(dp_ring_unread(ring) == kFrames);
        CHECK(dp_ring_pull(ring, taken.data(), kFrames, &lost) == kFrames && taken == given && lost == 0);
    }
    for (int round = 0; round < 2; ++round) dp_ring_push(ring, given.data(), kFrames);
    dp_ring_pull(ring, taken.data(), kFrames, &lost);
    CHECK(lost == 2 * kFrames - kCapacity);
    std::fill_n(given.begin(), 2 * lost, 0.0f);
    CHECK(taken == given);
}

// The guard holds its ceiling after a reverb, a new generation forgets the tail, and denormals are flushed.
void test_effects() {
    Rig rig;
    const dp_reverb_args room{2, 0.01f, 0.2f, 0.5f};
    const dp_guard_args limit{0.5f, 1};
    dp_node *reverb = dp_reverb_new(kRate), *guard = dp_guard_new(kRate);
    const auto play = [&](uint32_t generation) {
        rig.play(
            {{reverb, &room, &rig.bus, nullptr, generation}, {guard, &limit, &rig.bus, nullptr, generation}});
    };
    const auto peak = [](const Samples& samples) {
        return *std::max_element(samples.begin(), samples.end());
    };
    Samples tone = steady(0, kRate);
    for (size_t i = 0; i < tone.size(); ++i) tone[i] = 3 * std::sin(0.05f * static_cast<float>(i / 2));
    play(0);
    const float loudest = peak(rig.run(tone));
    CHECK(loudest > 0.4f && loudest <= 0.5f);
    rig.run(steady(0, kRate / 10));
    CHECK(peak(rig.run(steady(0, 1024))) > 0.001f);
    play(1);
    CHECK(rig.run(steady(0, 1024)) == steady(0, 1024));
    rig.play({});
    CHECK(rig.run(steady(1e-40f)) == steady(0));
}
