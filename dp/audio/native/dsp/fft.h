#pragma once

#include <array>
#include <cassert>
#include <utility>
#include <vector>

#include "dsp/units.h"

// GCC cannot see by itself that a loop's outputs never overlap, and would not vectorise it.
#if defined(__GNUC__) && !defined(__clang__)
#define DP_INDEPENDENT_LOOP _Pragma("GCC ivdep")
#else
#define DP_INDEPENDENT_LOOP
#endif

namespace dp {

// The Fourier transform of a real signal. Only the constructor allocates.
//
// A spectrum is two arrays, real and imaginary, of size / 2 + 1 bins. Neither direction scales, so a
// round trip multiplies by the size. Even and odd samples go through one complex transform of half the
// size, in Stockham's form, which needs no reordering pass.
class RealFft {
public:
    // `size` is twice a product of 2s, 3s and 5s.
    explicit RealFft(size_t size) : half_(size / 2), work_(4 * half_) {
        size_t length = half_;
        for (const size_t radix : {4, 2, 3, 5}) {
            for (; length % radix == 0; length /= radix) {
                radices_.push_back(radix);
                for (size_t step = 0; step < length / radix; ++step) {
                    for (size_t k = 1; k < radix; ++k) twiddles_.push_back(root(step * k, length));
                }
            }
        }
        assert(size % 2 == 0 && length == 1);
        for (size_t bin = 0; bin < half_; ++bin) unpacking_.push_back(root(bin, size));
    }

    size_t size() const { return 2 * half_; }
    size_t bins() const { return half_ + 1; }

    void forward(const float* signal, float* real, float* imaginary) {
        for (size_t i = 0; i < half_; ++i) put(work_.data(), i, {signal[2 * i], signal[2 * i + 1]});
        const float* packed = transform();
        real[0] = packed[0] + packed[half_];
        real[half_] = packed[0] - packed[half_];
        imaginary[0] = imaginary[half_] = 0;
        DP_INDEPENDENT_LOOP
        for (size_t bin = 1; bin < half_; ++bin) {
            const Complex a = get(packed, bin), b = get(packed, half_ - bin).conjugate();
            const Complex value = ((a + b) + (a - b).times_minus_i() * unpacking_[bin]) * 0.5f;
            real[bin] = value.re;
            imaginary[bin] = value.im;
        }
    }

    // The imaginary parts of the first and last bins are ignored.
    void inverse(const float* real, const float* imaginary, float* signal) {
        // The forward transform of the conjugate is the conjugate of the inverse.
        put(work_.data(), 0, {real[0] + real[half_], real[half_] - real[0]});
        DP_INDEPENDENT_LOOP
        for (size_t bin = 1; bin < half_; ++bin) {
            const Complex a{real[bin], -imaginary[bin]}, b{real[half_ - bin], imaginary[half_ - bin]};
            put(work_.data(), bin, (a + b) + (a - b).times_minus_i() * unpacking_[bin]);
        }
        const float* packed = transform();
        for (size_t i = 0; i < half_; ++i) {
            signal[2 * i] = packed[i];
            signal[2 * i + 1] = -packed[half_ + i];
        }
    }

private:
    // std::complex checks each product for infinities, which keeps loops from being vectorised.
    struct Complex {
        float re, im;
        Complex operator+(Complex b) const { return {re + b.re, im + b.im}; }
        Complex operator-(Complex b) const { return {re - b.re, im - b.im}; }
        Complex operator*(Complex b) const { return {re * b.re - im * b.im, re * b.im + im * b.re}; }
        Complex operator*(float b) const { return {re * b, im * b}; }
        Complex conjugate() const { return {re, -im}; }
        Complex times_minus_i() const { return {im, -re}; }
    };
    template <size_t Radix>
    using Points = std::array<Complex, Radix>;

    static Complex root(size_t power, size_t order) {
        const double angle = -2 * kPi * static_cast<double>(power) / static_cast<double>(order);
        return {static_cast<float>(std::cos(angle)), static_cast<float>(std::sin(angle))};
    }

    // A buffer holds all of its real parts, then all of its imaginary ones.
    Complex get(const float* buffer, size_t i) const { return {buffer[i], buffer[half_ + i]}; }
    void put(float* buffer, size_t i, Complex value) const {
        buffer[i] = value.re;
        buffer[half_ + i] = value.im;
    }

    static Points<2> butterfly(const Points<2>& x) { return {x[0] + x[1], x[0] - x[1]}; }

    static Points<3> butterfly(const Points<3>& x) {
        const Complex sum = x[1] + x[2], even = x[0] - sum * 0.5f;
        const Complex odd = (x[1] - x[2]).times_minus_i() * 0.8660254038f;
        return {x[0] + sum, even + odd, even - odd};
    }

    static Points<4> butterfly(const Points<4>& x) {
        const Complex a = x[0] + x[2], b = x[0] - x[2], c = x[1] + x[3], d = (x[1] - x[3]).times_minus_i();
        return {a + c, b + d, a - c, b - d};
    }

    static Points<5> butterfly(const Points<5>& x) {
        constexpr float kCos72 = 0.3090169944f, kCos144 = -0.8090169944f;
        constexpr float kSin72 = 0.9510565163f, kSin144 = 0.5877852523f;
        const Complex a = x[1] + x[4], b = x[2] + x[3];
        const Complex c = (x[1] - x[4]).times_minus_i(), d = (x[2] - x[3]).times_minus_i();
        const Complex even1 = x[0] + a * kCos72 + b * kCos144, odd1 = c * kSin72 + d * kSin144;
        const Complex even2 = x[0] + a * kCos144 + b * kCos72, odd2 = c * kSin144 - d * kSin72;
        return {x[0] + a + b, even1 + odd1, even2 + odd2, even2 - odd2, even1 - odd1};
    }

    template <size_t Radix>
    void pass(const float* __restrict in, float* __restrict out, size_t stride,
              const Complex* twiddles) const {
        const size_t spacing = half_ / Radix;
        for (size_t start = 0; start < spacing; start += stride, twiddles += Radix - 1) {
            DP_INDEPENDENT_LOOP
            for (size_t i = 0; i < stride; ++i) {
                Points<Radix> x;
                for (size_t k = 0; k < Radix; ++k) x[k] = get(in, start + i + k * spacing);
                const Points<Radix> y = butterfly(x);
                put(out, start * Radix + i, y[0]);
                for (size_t k = 1; k < Radix; ++k)
                    put(out, start * Radix + i + k * stride, y[k] * twiddles[k - 1]);
            }
        }
    }

    // Transforms the first half of `work_`, and returns the half that holds the result.
    const float* transform() {
        float *in = work_.data(), *out = in + 2 * half_;
        const Complex* twiddles = twiddles_.data();
        size_t stride = 1;
        for (const size_t radix : radices_) {
            if (radix == 2) pass<2>(in, out, stride, twiddles);
            if (radix == 3) pass<3>(in, out, stride, twiddles);
            if (radix == 4) pass<4>(in, out, stride, twiddles);
            if (radix == 5) pass<5>(in, out, stride, twiddles);
            stride *= radix;
            twiddles += half_ / stride * (radix - 1);
            std::swap(in, out);
        }
        return in;
    }

    size_t half_;
    std::vector<float> work_;
    std::vector<size_t> radices_;
    std::vector<Complex> twiddles_, unpacking_;
};

}  // namespace dp
