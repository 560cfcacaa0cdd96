/* The same spectrum from liquid-dsp's periodogram. */
#include <complex.h>
#include <liquid/liquid.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>

enum { N = 8192, BLOCK = 65536 };

int main(int argc, char **argv) {
    static int16_t raw[2 * BLOCK];
    static float complex samples[BLOCK];
    static float density[N];
    FILE *file = argc > 1 ? fopen(argv[1], "rb") : NULL;
    if (!file) return 2;
    spgramcf estimator = spgramcf_create(N, LIQUID_WINDOW_HANN, N, N / 2);
    for (size_t count; (count = fread(raw, 4, BLOCK, file)) > 0;) {
        for (size_t i = 0; i < count; i++) samples[i] = CMPLXF(raw[2 * i] / 32768.0f, raw[2 * i + 1] / 32768.0f);
        spgramcf_write(estimator, samples, count);
    }
    spgramcf_get_psd(estimator, density);
    double sum = 0;
    for (int i = 0; i < N; i++) sum += pow(10, density[i] / 10);
    printf("%.3f\n", 10 * log10(sum / N));
    return 0;
}
