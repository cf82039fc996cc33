#pragma once

#include "dsp/echo/reference.h"

namespace dp::echo {

// A partitioned-block frequency-domain Kalman filter, which models the path from the loudspeakers to the
// microphone. Each weight has a variance, and moves by how that compares with the power of the error, so a
// voice slows learning without a double-talk detector.
class KalmanFilter {
public:
    // It models the lowest `bins`. `process_noise` is the share of its power by which the path is expected
    // to change in a block.
    KalmanFilter(BlockFft& fft, size_t partitions, size_t bins, float process_noise)
        : fft_(fft),
          count_(partitions),
          bins_(bins),
          process_noise_(process_noise),
          partitions_(2 * partitions, {Spectrum(fft.bins), std::vector<float>(bins), false}),
          sum_(fft.bins),
          noise_(bins),
          scale_(bins),
          taps_(fft.block) {}

    // Writes the echo that is expected in the newest block.
    void predict(const References& references, float* echo) {
        sum_.clear();
        for_each_sounding(references, [&](Partition& partition, const Reference::Block& block, size_t) {
            multiply_add(partition.weights, block.spectrum, sum_.re.data(), sum_.im.data());
        });
        fft_.inverse(sum_, 1, echo);
    }

    // `path_power` is a guess at the path's power gain. It keeps weights near zero able to move.
    void adapt(const References& references, const Spectrum& error, float path_power) {
        for (size_t k = 0; k < bins_; ++k) {
            noise_[k] += 0.5f * (error.power(k) - noise_[k]);
            scale_[k] = 2 * noise_[k] + 1e-12f;
        }
        for_each_sounding(references, [&](Partition& partition, const Reference::Block& block, size_t) {
            for (size_t k = 0; k < bins_; ++k) scale_[k] += partition.variance[k] * block.power[k];
        });
        for (float& scale : scale_) scale = 1 / scale;
        ++turn_;
        for_each_sounding(references, [&](Partition& partition, const Reference::Block& block, size_t age) {
            update(block, error, kFloor * path_power * share(age), partition.weights.re.data(),
                   partition.weights.im.data(), partition.variance.data());
            partition.used = true;
            if (age < kAlwaysConstrained || (age + turn_) % kTurns == 0) constrain(partition.weights);
        });
    }

    // Makes the filter ready to learn a new path with this power gain.
    void raise_variance(float path_power) {
        for (size_t index = 0; index < partitions_.size(); ++index) {
            Partition& partition = partitions_[index];
            const float least = path_power * share(index % count_);
            for (size_t k = 0; k < bins_; ++k) {
                partition.variance[k] =
                    std::max(partition.variance[k], least + 0.5f * partition.weights.power(k));
            }
        }
    }

    void scale(float gain) {
        for (Partition& partition : partitions_) {
            for (size_t k = 0; partition.used && k < bins_; ++k) {
                partition.weights.re[k] *= gain;
                partition.weights.im[k] *= gain;
            }
        }
    }

    // Takes the other filter's weights, in the bins that both have.
    void copy_weights(const KalmanFilter& other) {
        const size_t bins = std::min(bins_, other.bins_);
        for (size_t index = 0; index < partitions_.size(); ++index) {
            const Spectrum& from = other.partitions_[index].weights;
            std::copy_n(from.re.begin(), bins, partitions_[index].weights.re.begin());
            std::copy_n(from.im.begin(), bins, partitions_[index].weights.im.begin());
        }
    }

    // The partition that holds the most of the mid's response, which is where the direct sound is.
    size_t strongest_partition() const {
        size_t strongest = 0;
        float highest = 0;
        for (size_t age = 0; age < count_; ++age) {
            float energy = 0;
            for (size_t k = 0; k < bins_; ++k) energy += partitions_[age].weights.power(k);
            if (energy > highest) highest = energy, strongest = age;
        }
        return strongest;
    }

    // Writes the first block of the impulse response from one channel of the reference.
    void first_taps(size_t channel, float* taps) {
        fft_.inverse(partitions_[channel * count_].weights, 0, taps);
    }

private:
    static constexpr float kFloor =
        0.01f;  // The share of a typical weight's power that every weight may move by.
    static constexpr float kDecay =
        0.8f;  // In power, from one partition to the next: a reverb time of 0.7 s.
    static constexpr float kOverlap = 0.5f;  // The error fills half of its transform.
    static constexpr size_t kAlwaysConstrained = 3, kTurns = 8;

    struct Partition {
        Spectrum weights;
        std::vector<float> variance;
        bool used;
    };

    // How much of a typical room's response falls in a partition. The direct sound is in the second.
    static float share(size_t age) {
        return age == 0 ? 0.03f : 0.25f * std::pow(kDecay, static_cast<float>(age - 1));
    }

    template <class Action>
    void for_each_sounding(const References& references, Action action) {
        for (size_t index = 0; index < partitions_.size(); ++index) {
            const Reference::Block& block = references[index / count_].block(index % count_);
            if (!block.silent) action(partitions_[index], block, index % count_);
        }
    }

    void multiply_add(const Spectrum& a, const Spectrum& b, float* __restrict re,
                      float* __restrict im) const {
        for (size_t k = 0; k < bins_; ++k) {
            re[k] += a.re[k] * b.re[k] - a.im[k] * b.im[k];
            im[k] += a.re[k] * b.im[k] + a.im[k] * b.re[k];
        }
    }

    void update(const Reference::Block& block, const Spectrum& error, float floor, float* __restrict re,
                float* __restrict im, float* __restrict variance) const {
        const Spectrum& x = block.spectrum;
        const float process_noise = process_noise_;
        for (size_t k = 0; k < bins_; ++k) {
            const float step = variance[k] * scale_[k];
            re[k] += step * (x.re[k] * error.re[k] + x.im[k] * error.im[k]);
            im[k] += step * (x.re[k] * error.im[k] - x.im[k] * error.re[k]);
            variance[k] = variance[k] * (1 - process_noise - kOverlap * step * block.power[k]) +
                          process_noise * (re[k] * re[k] + im[k] * im[k] + floor);
        }
    }

    // Cuts a partition's response back to one block, since the rest wraps around. This takes two
    // transforms, so the weaker partitions take turns.
    void constrain(Spectrum& weights) {
        fft_.inverse(weights, 0, taps_.data());
        fft_.forward(taps_.data(), nullptr, weights);
    }

    BlockFft& fft_;
    size_t count_, bins_, turn_ = 0;
    float process_noise_;
    std::vector<Partition> partitions_;  // Those of the mid, then those of the side.
    Spectrum sum_;
    std::vector<float> noise_, scale_, taps_;
};

}  // namespace dp::echo
