#pragma once

#include <algorithm>
#include <cmath>

namespace dp::echo {

// A weighted least-squares fit of one number: its value is `sum / weight`, and its variance `1 / weight`.
struct Fit {
    double sum = 0, weight = 0;
};

// Follows the loudspeakers' clock. It is a Kalman filter with two states: how far the echo lags its
// prediction, and how fast that grows. Both are in microseconds, and time is in blocks.
class DriftTracker {
public:
    explicit DriftTracker(double block_s) : block_s_(block_s) { restart(); }

    // Returns how much longer the delay should become over the next block.
    double step(Fit lag) {
        const double noise = kWanderPpm * block_s_;
        lag_variance_ = std::min(lag_variance_ + 2 * covariance_ + drift_variance_ + kLagNoise, 1e4);
        covariance_ += drift_variance_;
        drift_variance_ = std::min(drift_variance_ + noise * noise, std::pow(kTypicalPpm * block_s_, 2));
        covariance_ = std::min(covariance_, std::sqrt(lag_variance_ * drift_variance_));
        if (lag.weight <= 0) return drift_;
        // A correction takes some blocks to show in the echo, so a high gain would oscillate.
        const double total = std::max(lag_variance_ + kFitDoubt / lag.weight, lag_variance_ / kHighestGain);
        const double measured = lag.sum / lag.weight;
        const double lag_gain = lag_variance_ / total, drift_gain = covariance_ / total;
        drift_ = std::clamp(drift_ + drift_gain * measured, -kMostPpm * block_s_, kMostPpm * block_s_);
        drift_variance_ -= drift_gain * covariance_;
        covariance_ *= 1 - lag_gain;
        lag_variance_ *= 1 - lag_gain;
        return drift_ + std::clamp(lag_gain * measured, -kMostCorrection, kMostCorrection);
    }

    // Keeps the drift, but no longer trusts it.
    void restart() {
        lag_variance_ = covariance_ = 0;
        drift_variance_ = std::pow(kTypicalPpm * block_s_, 2);
    }

    double ppm() const { return drift_ / block_s_; }

private:
    static constexpr double kTypicalPpm = 150, kMostPpm = 500, kMostCorrection = 10;
    static constexpr double kWanderPpm = 0.3, kLagNoise = 0.01;  // The process noise in one block.
    static constexpr double kFitDoubt =
        4;  // A fit understates its variance, as neighbouring bins are correlated.
    static constexpr double kHighestGain = 0.15;

    double block_s_, drift_ = 0, lag_variance_ = 0, covariance_ = 0, drift_variance_ = 0;
};

}  // namespace dp::echo
