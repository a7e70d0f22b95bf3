// Random numbers. newlib gives each thread a sequence of its own, so that srand in main would not reach the
// other threads, and all of them would draw the same numbers. As on Linux, the process has one sequence here.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "kernel/critical_section.h"
#include "libposix/errors.h"

using kernel::CriticalSection;

namespace {

struct Generator {
    unsigned short state[3];

    static constexpr Generator seeded(unsigned seed) {
        return {{0x330e, static_cast<unsigned short>(seed), static_cast<unsigned short>(seed >> 16)}};
    }

    // From 0 to 2^31 - 1.
    long next() {
        CriticalSection critical;
        return _nrand48_r(_GLOBAL_REENT, state);
    }
};

constinit Generator for_rand = Generator::seeded(1);

} // namespace

int rand() { return int(for_rand.next()); }
long random() { return for_rand.next(); }
void srand(unsigned seed) { for_rand = Generator::seeded(seed); }
void srandom(unsigned seed) { for_rand = Generator::seeded(seed); }

double drand48() {
    CriticalSection critical;
    return _drand48_r(_GLOBAL_REENT);
}

long lrand48() {
    CriticalSection critical;
    return _lrand48_r(_GLOBAL_REENT);
}

long mrand48() {
    CriticalSection critical;
    return _mrand48_r(_GLOBAL_REENT);
}

void srand48(long seed) {
    CriticalSection critical;
    _srand48_r(_GLOBAL_REENT, seed);
}

unsigned short* seed48(unsigned short seed[3]) {
    CriticalSection critical;
    static unsigned short former[3];
    memcpy(former, _REENT_RAND48_SEED(_GLOBAL_REENT), sizeof former);
    _seed48_r(_GLOBAL_REENT, seed);
    return former;
}

void lcong48(unsigned short parameters[7]) {
    CriticalSection critical;
    _lcong48_r(_GLOBAL_REENT, parameters);
}

// The caller has the state, but the multiplier is the process's.
double erand48(unsigned short state[3]) { return _erand48_r(_GLOBAL_REENT, state); }
long nrand48(unsigned short state[3]) { return _nrand48_r(_GLOBAL_REENT, state); }
long jrand48(unsigned short state[3]) { return _jrand48_r(_GLOBAL_REENT, state); }

int srand48_r(long seed, drand48_data* sequence) {
    memcpy(sequence->__state, Generator::seeded(seed).state, sizeof sequence->__state);
    return 0;
}

int drand48_r(drand48_data* sequence, double* result) {
    *result = erand48(sequence->__state);
    return 0;
}

int lrand48_r(drand48_data* sequence, long* result) {
    *result = nrand48(sequence->__state);
    return 0;
}

int mrand48_r(drand48_data* sequence, long* result) {
    *result = jrand48(sequence->__state);
    return 0;
}

int srandom_r(unsigned seed, random_data* data) { return srand48_r(long(seed), &data->__sequence); }
int initstate_r(unsigned seed, char*, size_t, random_data* data) { return srandom_r(seed, data); }

int random_r(random_data* data, int32_t* result) {
    *result = nrand48(data->__sequence.__state);
    return 0;
}

// A run must repeat, so the only entropy is --seed. std::random_device ends up here.
int getentropy(void* buffer, size_t size) {
    constexpr size_t most = 256;
    static Generator generator;
    static bool seeded;
    if (size > most)
        return posix::fail(EIO);
    if (!seeded)
        generator = Generator::seeded(~machine::number_parameter("seed"));
    seeded = true;
    for (size_t index = 0; index < size; ++index)
        static_cast<char*>(buffer)[index] = char(generator.next() >> 23);
    return 0;
}
