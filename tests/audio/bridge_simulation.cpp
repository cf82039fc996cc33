// Two clocks and a bridge between them, in simulated time. Run by test_bridge.py.
//
//   bridge_simulation SECONDS WRITER_RATE READER_RATE PPM JITTER_MS STALLS [AUDIO.f32]
//
// The drift changes sign half way. STALLS of 200 ms hit the writer and the reader in turn, one in
// every 6 s. With no AUDIO file only the timing runs, which makes hours take seconds.
// It prints the worst distance from the target delay in ms, and the number of interruptions.
#include <cstdio>
#include <cstdlib>
#include <random>

#include "api.h"
#include "dsp/bridge.h"

int main(int argc, char** argv) {
    constexpr uint32_t kWriterBlock = 128, kReaderBlock = 441, kCapacity = 16384;
    constexpr uint64_t kFirstFrame = (uint64_t{1} << 32) - 100000;
    const double seconds = atof(argv[1]), drift = atof(argv[4]) * 1e-6, jitter = atof(argv[5]) / 1000;
    const uint32_t writer_rate = atoi(argv[2]), reader_rate = atoi(argv[3]);
    const int stalls = atoi(argv[6]);
    FILE* audio = argc > 7 ? fopen(argv[7], "wb") : nullptr;

    std::vector<uint64_t> memory(dp_ring_bytes(kCapacity) / 8);
    dp_ring* ring = dp_ring_init(memory.data(), writer_rate, kCapacity, kFirstFrame);
    const dp::RingView view = dp::RingView::of(ring, dp_ring_bytes(kCapacity)).value();
    dp::Bridge bridge(view, reader_rate);
    dp::DriftController timing_only(view, reader_rate, 32);
    const dp::DriftController& timing = audio ? bridge.timing() : timing_only;
    const dp::DriftController::Options options{0.005, false};

    std::minstd_rand random(1);
    const auto lateness = [&] { return jitter * static_cast<double>(random()) / std::minstd_rand::max(); };
    const auto stalled = [&](double time, int side) {
        const int number = static_cast<int>(time / 6);
        return number >= 1 && number <= stalls && number % 2 == side && time - 6 * number < 0.2;
    };

    double writer_due = 0, writer_late = 0, reader_due = 0, reader_late = 0, worst = 0;
    uint64_t phase = 0;
    float block[2 * kReaderBlock];
    while (reader_due < seconds) {
        if (writer_due + writer_late < reader_due + reader_late) {
            if (!stalled(writer_due, 0)) {
                for (uint32_t i = 0; audio && i < kWriterBlock; ++i, phase = (phase + 1000) % writer_rate) {
                    block[2 * i] = block[2 * i + 1] =
                        static_cast<float>(0.5 * sin(2 * dp::kPi * phase / writer_rate));
                }
                audio ? dp_ring_push(ring, block, kWriterBlock) : void(ring->written += kWriterBlock);
                dp_ring_stamp(ring, writer_due + writer_late, kWriterBlock);
            }
            writer_due += kWriterBlock / (writer_rate * (1 + (writer_due < seconds / 2 ? drift : -drift)));
            writer_late = lateness();
            continue;
        }
        if (!stalled(reader_due, 1)) {
            const double now = reader_due + reader_late;
            audio ? bridge.begin(now, kReaderBlock, options) : timing_only.begin(now, kReaderBlock, options);
            // The true delay, from the clocks themselves and not from the bridge's estimate.
            const double unread = static_cast<double>(ring->written - timing.frame()) + kWriterBlock;
            const double delay = unread / writer_rate - (writer_due - reader_due);
            const bool settling =
                reader_due < 6 * (stalls + 1) && fmod(reader_due, 6) < (reader_due < 6 ? 0.1 : 5);
            if (!settling) worst = std::max(worst, std::abs(delay - timing.target_s()));
            if (audio) {
                bridge.read(block, block + kReaderBlock, kReaderBlock);
                fwrite(block, sizeof(float), kReaderBlock, audio);
            }
            for (uint32_t i = 0; !audio && i < kReaderBlock; ++i) timing_only.next();
        }
        reader_due += static_cast<double>(kReaderBlock) / reader_rate;
        reader_late = lateness();
    }
    printf("%.3f %u\n", 1000 * worst, timing.interruptions());
    return audio ? fclose(audio) : 0;
}
