// Maps slot numbers to the board's clock, and learns how fast that clock runs against the network's.
#ifndef SLOT_CLOCK_H
#define SLOT_CLOCK_H

#include <stdint.h>

struct slot_clock {
    int64_t anchor_asn;
    int64_t anchor_time;
    int32_t drift; // How much longer than 10 ms a slot lasts on this clock, in 1/65536 us.
};

void slot_clock_set(struct slot_clock *clock, int64_t asn, int64_t slot_start);

int64_t slot_clock_start_of(const struct slot_clock *clock, int64_t asn);

// The first slot that starts at or after the time, and not before the last one set.
int64_t slot_clock_first_from(const struct slot_clock *clock, int64_t time);

// Moves the slot boundary later by shift microseconds, from this slot on.
void slot_clock_correct(struct slot_clock *clock, int64_t asn, int32_t shift);

#endif
