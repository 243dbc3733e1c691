// Microseconds since start-up, from the 32 MHz crystal.
#ifndef CLOCK_H
#define CLOCK_H

#include <stdint.h>

void clock_start(void);

// Call at least once an hour, since the timer has only 32 bits.
int64_t clock_now(void);

// The time of a value that the timer had within the last hour.
int64_t clock_time_of(uint32_t ticks);

// Sleeps until then, or until the radio or the UART has news. May return early.
void clock_sleep(int64_t until);

#endif
