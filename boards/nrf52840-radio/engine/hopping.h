// Channel hopping. Channel i is bit i of a channel map, which must not be empty.
#ifndef HOPPING_H
#define HOPPING_H

#include "timing.h"

#define ALL_CHANNELS 0x7FFF

// The map's set bit number (position modulo the number of set bits), counted from zero.
static inline int hop(unsigned map, int64_t position)
{
    for (uint32_t skip = asn_modulo(position, (uint16_t)__builtin_popcount(map)); skip > 0; skip--) {
        map &= map - 1;
    }
    return __builtin_ctz(map);
}

#endif
