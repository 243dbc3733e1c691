// Microseconds since start-up. They are counted by a timer on the 32 MHz crystal. Once the module has slept, the
// 32 kHz crystal keeps the time, and the timer only divides its ticks.
#ifndef CLOCK_H
#define CLOCK_H

#include <stdint.h>

void clock_start(void);

// Call at least once an hour, since the timer has only 32 bits.
int64_t clock_now(void);

// The value that the timer will have then. It holds until the next clock_tend or clock_sleep.
uint32_t clock_count_at(int64_t time);

// The time of a value that the timer has had since the last clock_tend or clock_sleep.
int64_t clock_time_of(uint32_t count);

// Keeps the timer in step with the slow crystal, and that with its temperature in quarters of a degree. It takes up to
// 100 us. Call it often, but not while the radio depends on the timer.
void clock_tend(int temperature);

// Keeps the processor busy for a few microseconds.
void clock_spin(uint32_t microseconds);

// Stops the processor until then, or until the radio, the UART or a pin has news.
void clock_wait(int64_t until);

// As clock_wait, but stops the fast crystal and the timer too if there is time. Only a pin's news ends that early.
void clock_sleep(int64_t until);

#endif
