#include "clock.h"

#include "wiring.h"

#define ONE_MEGAHERTZ 4 // 16 MHz / 2^4.

static int64_t last_read;

void clock_start(void)
{
    // The longer of the two settling times suits every crystal that Nordic allows.
    CLOCK_HFXODEBOUNCE = CLOCK_HFXODEBOUNCE_HFXODEBOUNCE_DB1024US;
    CLOCK_EVENTS_HFCLKSTARTED = 0;
    CLOCK_TASKS_HFCLKSTART = 1;
    while (CLOCK_EVENTS_HFCLKSTARTED == 0) {
    }

    TIMER3_BITMODE = TIMER3_BITMODE_BITMODE_32BIT;
    TIMER3_PRESCALER = ONE_MEGAHERTZ;
    TIMER3_INTENSET = TIMER3_INTENSET_COMPARE0 << TIMER_ALARM;
    TIMER3_TASKS_START = 1;

    // No interrupt is ever taken: one that becomes pending only ends the sleep.
    SCB_SCR = SCB_SCR_SEVONPEND;
}

int64_t clock_now(void)
{
    TIMER3_TASKS_CAPTURE(TIMER_NOW) = 1;
    last_read += TIMER3_CC(TIMER_NOW) - (uint32_t)last_read;
    return last_read;
}

int64_t clock_time_of(uint32_t ticks)
{
    int64_t now = clock_now();
    return now - ((uint32_t)now - ticks);
}

void clock_sleep(int64_t until)
{
    const uint32_t wakers = 1u << RADIO_IRQ | 1u << UARTE0_IRQ | 1u << TIMER3_IRQ;
    TIMER3_CC(TIMER_ALARM) = (uint32_t)until;
    TIMER3_EVENTS_COMPARE(TIMER_ALARM) = 0;

    // Reading the time also lets that write reach the timer. An interrupt whose event is still set stays pending, and
    // would signal nothing new, so it is looked for here; one that comes later ends the wait.
    if (until - clock_now() > 1) {
        NVIC_ICPR0 = wakers;
        if ((NVIC_ICPR0 & wakers) == 0) {
            wait_for_event();
        }
    }
}
