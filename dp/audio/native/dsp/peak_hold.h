#pragma once

#include <algorithm>
#include <limits>

namespace dp {

// The highest value of the last one to two hold times.
class PeakHold {
public:
    void add(double now, double value, double hold_s) {
        if (now - began_ > hold_s) {
            before_ = current_;
            current_ = kNothing;
            began_ = now;
        }
        current_ = std::max(current_, value);
    }

    double value() const { return std::max(before_, current_); }

private:
    static constexpr double kNothing = std::numeric_limits<double>::lowest();

    double before_ = kNothing, current_ = kNothing, began_ = 0;
};

}  // namespace dp
