// Transforms the floats on standard input. Writes the real parts, the imaginary parts and their inverse.
#include <cstdio>

#include "dsp/fft.h"

int main() {
    std::vector<float> signal(1 << 16);
    dp::RealFft fft(std::fread(signal.data(), sizeof(float), signal.size(), stdin));
    std::vector<float> out(2 * fft.bins() + fft.size());
    fft.forward(signal.data(), &out[0], &out[fft.bins()]);
    fft.inverse(&out[0], &out[fft.bins()], &out[2 * fft.bins()]);
    std::fwrite(out.data(), sizeof(float), out.size(), stdout);
}
