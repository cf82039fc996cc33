#pragma once

#include <algorithm>
#include <vector>

namespace dp {

// The latest samples of a signal. Each is stored twice, so that any run of them is contiguous.
class History {
public:
    explicit History(size_t length) : length_(length), samples_(2 * length) {}

    void push(float sample) {
        samples_[oldest_] = samples_[oldest_ + length_] = sample;
        if (++oldest_ == length_) oldest_ = 0;
    }

    // The sample pushed `age` pushes ago, followed in memory by the newer ones.
    const float* from(size_t age) const { return &samples_[oldest_ + length_ - 1 - age]; }
    float at(size_t age) const { return *from(age); }

    const float* begin() const { return &samples_[oldest_]; }
    const float* end() const { return begin() + length_; }

    void fill(float sample) { std::fill(samples_.begin(), samples_.end(), sample); }

private:
    size_t length_, oldest_ = 0;
    std::vector<float> samples_;
};

}  // namespace dp
