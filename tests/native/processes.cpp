// What crosses between processes: a plugin's channel, and the ring that the receiver plays.
#include "driver.h"
#include "player.h"
#include "sandbox.h"
#include "shared_memory.h"

void be_plugin(const std::string& name) {
    void* memory = share(name, dp_channel_bytes());
    dp_channel* channel = dp_channel_open(memory, name.c_str());
    for (;;) {
        const uint32_t frames = dp_channel_next(channel);
        for (auto& side : static_cast<dp_bus*>(memory)->channel) {
            for (uint32_t i = 0; i < frames; ++i) side[i] = -side[i];
        }
    }
}

// Every block comes back inverted. Once the plugin is killed, the wait for it ends and the voice goes on.
void test_plugin() {
    enum { kOverdue, kLate };
    const std::string name = unique_name();
    dp_channel* channel = dp_channel_open(share(name, dp_channel_bytes()), name.c_str());
    dp_hosted_args ask{channel, 1, 0, false, false, true}, collect = ask;
    collect.collect = true;
    Rig rig;
    dp_node* hosted = dp_hosted_new(kRate);
    rig.play({{hosted, &ask, &rig.bus, nullptr, 0}, {hosted, &collect, &rig.bus, nullptr, 0}});
    {
        const Child plugin("plugin", name);
        for (int block = 1; block <= 2000; ++block) {
            const float value = static_cast<float>(block) / 4096;
            CHECK(rig.run(steady(value)) == steady(-value));
        }
    }
    unshare(name);
    CHECK(dp_node_gauge(hosted, kLate) == 0);
    collect.offline = false;
    CHECK(is_near(rig.run(steady(0.5f, kRate / 10)).back(), 0.5f));
    CHECK(dp_node_gauge(hosted, kLate) == 1 && dp_node_gauge(hosted, kOverdue) > 0);
    dp_channel_free(channel);
}

void be_engine(const std::string& name) {
    constexpr uint32_t kCapacity = 16384;
    static dp_bus level, bus;
    for (auto& side : level.channel) std::fill_n(side, DP_BUS_FRAMES, 0.25f);
    static const dp_push_args push{dp_ring_init(share(name, dp_ring_bytes(kCapacity)), 44100, kCapacity, 0),
                                   true, kCapacity};
    static const dp_op ops[]{{dp_copy_new(44100), nullptr, &bus, &level, 0},
                             {dp_push_new(44100), &push, &bus, nullptr, 0}};
    static const dp_program program{ops, 2, 1};
    dp_core* core = dp_core_new(44100, 0, 0, 0);
    dp_core_submit(core, &program);
    dp_core_start_clock(core, kBlock);
}

// The receiver finds an engine at another rate, falls silent when that is killed, and finds the next.
void test_receiver() {
    const std::string name = unique_name();
    CHECK(dp::SharedMemory::open(name).problem == dp::SharedMemory::Problem::kAbsent);
    set_variable("DP_RING_NAME", name);
    dp::Player player(kRate);
    double due = dp_seconds_now();
    const auto plays = [&](float level, dp::Status status) {
        return eventually([&] {
            float left[480], right[480];
            for (; due < dp_seconds_now(); due += 0.01) {
                player.play(left, right, 480, 2048, false);
                const bool heard = std::abs(left[0] - level) < 1e-3f && std::abs(right[479] - level) < 1e-3f;
                if (heard && player.statistics().status == status) return true;
            }
            return false;
        });
    };
    for (int life = 0; life < 2; ++life) {
        CHECK(plays(0, dp::Status::kWaiting));
        const Child engine("engine", name);
        CHECK(eventually(
            [&] { return dp::SharedMemory::open(name).problem == dp::SharedMemory::Problem::kNone; }));
        CHECK(plays(0.25f, dp::Status::kConnected));
        CHECK(player.statistics().rate == 44100);
    }
    unshare(name);
}
