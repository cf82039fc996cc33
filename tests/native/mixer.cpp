// Routes, the worker_pool and the sampler.
#include "driver.h"
#include "effects.h"
#include "keys.h"
#include "mixing.h"

void test_route() {
    constexpr uint32_t kDelay = 300, kFrames = 1000, kClick = 200;
    Rig rig;
    dp_bus track{};
    Samples line(2 * kDelay);
    dp_route_args left_to_right{{{0, 0}, {0.5f, 0}}, 64, 0, kDelay, line.data()};
    dp_node *copy = dp_copy_new(kRate), *route = dp_route_new(kRate);
    rig.play({{copy, nullptr, &track, &rig.bus, 0},
              {copy, nullptr, &rig.bus, nullptr, 0},
              {route, &left_to_right, &rig.bus, &track, 0}});
    Samples click = steady(0, kFrames), expected = click;
    click[2 * kClick] = 1;
    expected[2 * (kClick + kDelay) + 1] = 0.5f;
    CHECK(rig.run(click) == expected);
    CHECK(dp_node_gauge(route, 0) == 0);
    left_to_right.gains[1][0] = 0;
    CHECK(rig.run(steady(1, kFrames)) == steady(0, kFrames));
    CHECK(dp_node_gauge(route, 0) == 1);
}

static Samples mix_of_reverbs(dp_sharing sharing) {
    constexpr uint32_t kTracks = 6;
    struct Track {
        dp_bus bus;
        dp_reverb_args room;
        dp_op ops[2];
    };
    Rig rig;
    std::vector<Track> tracks(kTracks);
    std::vector<dp_program> branches(kTracks);
    dp_worker_pool* worker_pool = dp_worker_pool_new(2);
    const dp_parallel_args parallel{branches.data(), kTracks, worker_pool, sharing};
    const dp_route_args straight{{{1, 0}, {0, 1}}, 0, 0, 0, nullptr};
    std::vector<dp_op> ops{{dp_parallel_new(kRate), &parallel, &rig.bus, nullptr, 0}};
    for (uint32_t n = 0; n < kTracks; ++n) {
        Track& track = tracks[n];
        track.room = {0.5f + static_cast<float>(n), 0, 0.2f, 1};
        track.ops[0] = {dp_copy_new(kRate), nullptr, &track.bus, &rig.bus, 0};
        track.ops[1] = {dp_reverb_new(kRate), &track.room, &track.bus, nullptr, 0};
        branches[n] = {track.ops, 2, 0};
        ops.push_back({dp_route_new(kRate), &straight, &rig.bus, &track.bus, 0});
    }
    rig.play(ops);
    Samples input = steady(0, 5 * kRate);
    for (size_t i = 0; i < input.size(); i += 1001) input[i] = 1;
    const Samples output = rig.run(input);
    CHECK(output != input);
    CHECK(dp_node_gauge(ops[0].node, 0) == (sharing == DP_SHARE_ALWAYS ? 1 : 0));
    dp_worker_pool_free(worker_pool);
    return output;
}

void test_worker_pool() { CHECK(mix_of_reverbs(DP_SHARE_ALWAYS) == mix_of_reverbs(DP_SHARE_NEVER)); }

void test_sampler() {
    Rig rig;
    std::vector<uint64_t> memory(dp_presses_bytes() / 8 + 1);
    auto* presses = reinterpret_cast<dp_presses*>(memory.data());
    const Samples left(kRate, 0.25f), right(kRate, -0.125f);
    dp_key key{};
    const dp_lane lane{left.data(), right.data(), kRate, 64, &rig.bus, &key, 0, 0, 0, false};
    const dp_sampler_args args{presses, &lane, 1, false, 0};
    dp_node* sampler = dp_sampler_new(kRate);
    rig.play({{sampler, &args, &rig.bus, nullptr, 0}});
    CHECK(rig.run(steady(1)) == steady(0));

    for (uint32_t writer = 0; writer < DP_PRESS_WRITERS; ++writer) dp_presses_push(presses, writer, 0, true);
    const Samples both = rig.run(steady(0));
    CHECK(both.front() == 0.5f && both.back() == -0.25f);
    CHECK(key.down && key.presses == 2 && dp_node_gauge(sampler, 0) == 2);

    dp_presses_push(presses, 0, 0, false);
    const Samples fading = rig.run(steady(0));
    CHECK(is_near(fading[2 * 32], 0.25f) && fading.back() == 0);
    CHECK(!key.down && dp_node_gauge(sampler, 0) == 0);
}
