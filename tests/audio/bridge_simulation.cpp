// Two audio drivers and a bridge between them, in simulated time. Run by test_bridge.py.
//
//   bridge_simulation NAME=VALUE ...     (the names are in `settings` below)
//
// It runs once for each phase between the two clocks, and prints the worst of each figure as JSON.
#include <cstdio>
#include <cstdlib>
#include <map>
#include <random>
#include <string>
#include <utility>

#include "api.h"
#include "dsp/bridge.h"

static std::map<std::string, std::string> settings = {
    {"seconds", "30"},
    {"phases", "1"},
    {"ppm", "200"},  // The writer's drift. It changes sign half way.
    {"jitter_ms", "2"},
    {"margin_ms", "2"},
    {"stalls", "0"},  // Of 200 ms. They hit the writer and the reader in turn, one in every 6 s.
    {"audio", ""},    // A file for what is heard. Without one only the timing runs, so hours take seconds.
    {"writer_rate", "48000"},
    {"reader_rate", "48000"},
    {"writer_block", "128"},
    {"reader_block", "441"},
    {"writer_period", "0"},  // The frames that the device moves at a time. 0 is one block.
    {"reader_period", "0"},
    {"from", "0"},  // Between these two times, the `other` settings hold where they are not 0.
    {"until", "0"},
    {"writer_other_block", "0"},
    {"reader_other_block", "0"},
    {"other_jitter_ms", "0"},
};

static double setting(const std::string& name) { return std::stod(settings.at(name)); }

// Wakes once in each device period, a little late, and then makes its callbacks back to back.
class Driver {
public:
    Driver(const std::string& side, double start, uint32_t seed)
        : rate(static_cast<uint32_t>(setting(side + "_rate"))),
          due(start),
          captures_(side == "writer"),
          block_(setting(side + "_block")),
          other_block_(setting(side + "_other_block")),
          period_(setting(side + "_period")),
          drift_(captures_ ? setting("ppm") * 1e-6 : 0),
          random_(seed) {
        wake();
    }

    // Moves on to the next callback.
    void advance() {
        buffered += captures_ ? -1.0 * block : block;
        now += kCallbackS;
        while (captures_ ? buffered < block : buffered >= period()) {
            if (!captures_) buffered -= period();
            const double played = period();
            choose_block();
            due += (captures_ ? period() : played) / (rate * (1 + (due < seconds_ / 2 ? drift_ : -drift_)));
            wake();
        }
    }

    bool stalled() const {
        const int number = static_cast<int>(due / 6);
        return number >= 1 && number <= stalls_ && number % 2 != captures_ && due - 6 * number < 0.2;
    }

    const uint32_t rate;
    uint32_t block = 0;
    double due, now = 0;
    double buffered = 0;  // Frames between the device and the callback.

private:
    static constexpr double kCallbackS = 20e-6;

    bool other() const { return due >= from_ && due < until_; }
    double period() const { return period_ > 0 ? period_ : block; }
    void choose_block() {
        block = static_cast<uint32_t>(other() && other_block_ > 0 ? other_block_ : block_);
    }

    void wake() {
        if (block == 0) choose_block();
        const double jitter_ms = other() && other_jitter_ms_ > 0 ? other_jitter_ms_ : jitter_ms_;
        now =
            std::max(now, due + jitter_ms / 1000 * static_cast<double>(random_()) / std::minstd_rand::max());
        if (captures_) buffered += period();
    }

    const bool captures_;
    const double block_, other_block_, period_, drift_;
    const double seconds_ = setting("seconds"), stalls_ = setting("stalls");
    const double from_ = setting("from"), until_ = setting("until");
    const double jitter_ms_ = setting("jitter_ms"), other_jitter_ms_ = setting("other_jitter_ms");
    std::minstd_rand random_;
};

struct Figures {
    double off_target = 0, delay = 0, most_delay = 0, past_backlog = -1;
    uint32_t interruptions = 0, dips = 0;
};

static void simulate(double phase_s, uint32_t seed, FILE* audio, Figures& worst) {
    constexpr uint32_t kCapacity = 16384, kMostFrames = 4096;
    constexpr uint64_t kFirstFrame = (uint64_t{1} << 32) - 100000;
    const double seconds = setting("seconds"), stalls = setting("stalls"),
                 jitter = setting("jitter_ms") / 1000;
    const dp::DriftController::Options options{setting("margin_ms") / 1000, false};
    Driver writer("writer", 0, 2 * seed + 1), reader("reader", phase_s, 2 * seed + 2);

    std::vector<uint64_t> memory(dp_ring_bytes(kCapacity) / 8);
    dp_ring* ring = dp_ring_init(memory.data(), writer.rate, kCapacity, kFirstFrame);
    const dp::RingView view = dp::RingView::of(ring, dp_ring_bytes(kCapacity)).value();
    dp::Cadence writing(writer.rate), reading(reader.rate);
    dp::Bridge bridge(view, reader.rate);
    dp::DriftController timing_only(view, reader.rate, 32);
    const dp::DriftController& timing = audio ? bridge.timing() : timing_only;

    static float block[2 * kMostFrames];
    uint64_t angle = 0;
    uint32_t dips = 0;  // Counted from the gain, and not by the bridge.
    double delay = 0;
    float gain = 0;
    while (reader.due < seconds) {
        Driver& driver = writer.now < reader.now ? writer : reader;
        if (driver.stalled()) {
            // Its frames are lost.
        } else if (&driver == &writer) {
            for (uint32_t i = 0; audio && i < writer.block; ++i, angle = (angle + 1000) % writer.rate) {
                block[2 * i] = block[2 * i + 1] =
                    static_cast<float>(0.5 * sin(2 * dp::kPi * angle / writer.rate));
            }
            audio ? dp_ring_push(ring, block, writer.block) : void(ring->written += writer.block);
            dp::stamp(ring, writing.tick(writer.now, writer.block));
        } else {
            const dp::Timing now = reading.tick(reader.now, reader.block);
            audio ? bridge.begin(now, reader.block, options) : timing_only.begin(now, reader.block, options);
            // The true times, from the drivers themselves and not from the bridge's estimates.
            const double unread = static_cast<double>(ring->written - timing.frame()) + writer.buffered;
            const double captured = writer.due - unread / writer.rate;
            const bool settling =
                reader.due < 6 * (stalls + 1) && fmod(reader.due, 6) < (reader.due < 6 ? 0.2 : 5);
            if (!settling) {
                delay = reader.due + reader.buffered / reader.rate - captured;
                worst.most_delay = std::max(worst.most_delay, delay);
                worst.off_target = std::max(worst.off_target, std::abs(delay + jitter - timing.target_s()));
            }
            if (timing.playing()) {
                worst.past_backlog = std::max(worst.past_backlog, reader.now - captured - timing.backlog_s());
            }
            if (audio) {
                bridge.read(block, block + kMostFrames, reader.block);
                fwrite(block, sizeof(float), reader.block, audio);
            }
            for (uint32_t i = 0; !audio && i < reader.block; ++i) {
                const float before = std::exchange(gain, timing_only.next());
                dips += before == 1 && gain < 1;
            }
        }
        driver.advance();
    }
    worst.delay = std::max(worst.delay, delay);
    worst.interruptions = std::max(worst.interruptions, timing.interruptions());
    worst.dips = std::max(worst.dips, dips);
}

int main(int argc, char** argv) {
    for (int i = 1; i < argc; ++i) {
        const std::string word = argv[i];
        settings.at(word.substr(0, word.find('='))) = word.substr(word.find('=') + 1);
    }
    FILE* audio = settings["audio"].empty() ? nullptr : fopen(settings["audio"].c_str(), "wb");
    const double cycle_s =
        std::max(setting("writer_period"), setting("writer_block")) / setting("writer_rate");
    Figures worst;
    for (uint32_t phase = 0; phase < setting("phases"); ++phase) {
        simulate(cycle_s * phase / setting("phases"), phase, audio, worst);
    }
    printf(R"({"off_target_ms": %.3f, "delay_ms": %.3f, "most_delay_ms": %.3f, "past_backlog_ms": %.3f, )"
           R"("interruptions": %u, "dips": %u})",
           1000 * worst.off_target, 1000 * worst.delay, 1000 * worst.most_delay, 1000 * worst.past_backlog,
           worst.interruptions, worst.dips);
    return audio ? fclose(audio) : 0;
}
