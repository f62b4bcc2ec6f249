// Plays voices of the class that Faust wrote to voice.h, as its own polyphonic hosts do: each instance computes a block,
// which is added to the mix. Takes the number of voices and the seconds, and prints nanoseconds per voice and sample.

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <memory>
#include <vector>
#include <xmmintrin.h>

#include <faust/dsp/dsp.h>
#include <faust/gui/MapUI.h>
#include <faust/gui/meta.h>

#include "voice.h"

constexpr int RATE = 48000, BLOCK = 128;
// Eight notes a second, each held for three quarters of its step.
constexpr long STEP = RATE / 8, HELD = STEP * 3 / 4;

static double thread_seconds() {
    timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

int main(int count, char** arguments) {
    if (count != 3) return 2;
    const int voices = atoi(arguments[1]);
    const long blocks = atof(arguments[2]) * RATE / BLOCK;
    // Denormal numbers count as zero, as in any host.
    _mm_setcsr(_mm_getcsr() | 0x8040);

    std::vector<std::unique_ptr<mydsp>> synths;
    std::vector<float*> gates;
    for (int voice = 0; voice < voices; voice++) {
        synths.push_back(std::make_unique<mydsp>());
        synths.back()->init(RATE);
        MapUI controls;
        synths.back()->buildUserInterface(&controls);
        controls.setParamValue("freq", 440 * std::exp2((48 + voice % 24 - 69) / 12.0));
        gates.push_back(controls.getParamZone("gate"));
    }

    float sound[BLOCK], *outputs[] = {sound};
    double start = 0, energy = 0;
    // The first half warms up.
    for (long block = 0; block < 2 * blocks; block++) {
        if (block == blocks) start = thread_seconds();
        float mix[BLOCK] = {};
        for (int voice = 0; voice < voices; voice++) {
            *gates[voice] = block * BLOCK % STEP < HELD;
            synths[voice]->compute(BLOCK, nullptr, outputs);
            for (int frame = 0; frame < BLOCK; frame++) mix[frame] += sound[frame];
        }
        for (float sample : mix) energy += sample * sample;
    }
    printf("%f\n", (thread_seconds() - start) * 1e9 / (blocks * BLOCK * voices));
    return energy > 1 ? 0 : 1;
}
