#include "clock.h"

#include <stdbool.h>

#include "thermometer.h"
#include "timing.h"
#include "wiring.h"

#define ONE_MEGAHERTZ 4 // 16 MHz / 2^4.

// A tick of the slow crystal is counted in microseconds with 32 bits of fraction.
#define FRACTION_BITS 32
#define NOMINAL_TICK (((uint64_t)SECOND << FRACTION_BITS) / 32768)

// A tuning-fork crystal slows by 0.034 ppm for each square degree away from 25 C, which is 144 ppm at -40 C.
#define TURNOVER (25 * QUARTERS)
#define TICK_GROWTH (NOMINAL_TICK * 34 / (1000000000ull * QUARTERS * QUARTERS))

enum {
    // The RTC may miss a compare value that is less than two ticks ahead, and one more may pass before it is written.
    LEAST_TICKS_AHEAD = 3,

    // The fast crystal's start and settling, and then the wait for a tick.
    WAKE_LEAD = 1600,
    SHORTEST_SLEEP = 500,

    // The crystals differ by some tens of ppm, which is a few microseconds in this time.
    ALIGN_INTERVAL = 100 * MILLISECOND,

    // Only a long radio test or dwell keeps them apart for longer. The timer is then believed, and time does not jump.
    LONGEST_APART = 2 * SECOND,
};

// What the timer last read, and when that was.
static uint32_t timer_count;
static int64_t timer_time;

// Alignment can set the timer's time back a little, but clock_now never runs backwards.
static int64_t latest;

// The last tick with which the timer was aligned.
static struct {
    uint32_t count;
    int64_t time;
    uint32_t fraction;
} tick;

static uint64_t tick_length = NOMINAL_TICK;
static bool has_slept;

// No interrupt is ever taken: one that becomes pending only ends the wait. One whose event is still set stays pending.
static void wait_for(uint32_t interrupts)
{
    NVIC_ICPR0 = interrupts;
    while ((NVIC_ICPR0 & interrupts) == 0) {
        wait_for_event();
    }
}

static void start_fast_clock(void)
{
    // Reading the event back lets the write reach the peripheral.
    CLOCK_EVENTS_HFCLKSTARTED = 0;
    (void)CLOCK_EVENTS_HFCLKSTARTED;
    CLOCK_TASKS_HFCLKSTART = 1;
    wait_for(1u << CLOCK_IRQ);
    TIMER3_TASKS_START = 1;
}

static void stop_fast_clock(void)
{
    // A timer that is only stopped goes on drawing current (erratum 78).
    TIMER3_TASKS_SHUTDOWN = 1;
    CLOCK_TASKS_HFCLKSTOP = 1;
    while ((CLOCK_HFCLKSTAT & CLOCK_HFCLKSTAT_SRC_XTAL) != 0) {
    }
}

void clock_start(void)
{
    SCB_SCR = SCB_SCR_SEVONPEND;
    TIMER3_BITMODE = TIMER3_BITMODE_BITMODE_32BIT;
    TIMER3_PRESCALER = ONE_MEGAHERTZ;
    TIMER3_INTENSET = TIMER3_INTENSET_COMPARE0 << TIMER_ALARM;

    // The slow crystal takes a quarter of a second or more, and nothing waits for it. A board without one stays awake.
    CLOCK_LFCLKSRC = CLOCK_LFCLKSRC_SRC_XTAL;
    CLOCK_EVENTS_LFCLKSTARTED = 0;
    CLOCK_TASKS_LFCLKSTART = 1;

    // The longer of the two settling times suits every crystal that Nordic allows.
    CLOCK_HFXODEBOUNCE = CLOCK_HFXODEBOUNCE_HFXODEBOUNCE_DB1024US;
    CLOCK_INTENSET = CLOCK_INTENSET_HFCLKSTARTED;
    start_fast_clock();
}

static int64_t read_timer(void)
{
    TIMER3_TASKS_CAPTURE(TIMER_NOW) = 1;
    uint32_t count = TIMER3_CC(TIMER_NOW);
    timer_time += count - timer_count;
    timer_count = count;
    return timer_time;
}

int64_t clock_now(void)
{
    return latest = later(latest, read_timer());
}

uint32_t clock_count_at(int64_t time)
{
    return timer_count + (uint32_t)(time - timer_time);
}

int64_t clock_time_of(uint32_t count)
{
    int64_t now = read_timer();
    return now - (timer_count - count);
}

void clock_spin(uint32_t microseconds)
{
    for (int64_t end = read_timer() + microseconds; read_timer() < end;) {
    }
}

// Has the timer capture a tick that is about to come, and returns that tick's number.
static uint32_t capture_tick(void)
{
    uint32_t count = (RTC0_COUNTER + LEAST_TICKS_AHEAD) & RTC0_COUNTER_COUNTER;
    RTC0_CC(RTC_TICK) = count;
    RTC0_EVENTS_COMPARE(RTC_TICK) = 0;
    while (RTC0_EVENTS_COMPARE(RTC_TICK) == 0) {
    }
    return count;
}

static void align_timer_with_ticks(void)
{
    uint32_t count = capture_tick();
    uint64_t elapsed = ((count - tick.count) & RTC0_COUNTER_COUNTER) * tick_length + tick.fraction;
    tick.count = count;
    tick.fraction = (uint32_t)elapsed;
    timer_time = tick.time += (int64_t)(elapsed >> FRACTION_BITS);
    timer_count = TIMER3_CC(TIMER_TICK);
}

static void align_ticks_with_timer(void)
{
    tick.count = capture_tick();
    tick.time = clock_time_of(TIMER3_CC(TIMER_TICK));
}

static void start_rtc(void)
{
    // The RTC's registers are valid only after a write to it with the slow clock running (erratum 20).
    RTC0_TASKS_STOP = 0;
    RTC0_INTENSET = RTC0_INTENSET_COMPARE0 << RTC_ALARM;
    RTC0_EVTENSET = RTC0_EVTENSET_COMPARE0 << RTC_TICK;
    ppi_connect(PPI_TICK, &RTC0_EVENTS_COMPARE(RTC_TICK), &TIMER3_TASKS_CAPTURE(TIMER_TICK));
    PPI_CHENSET = 1u << PPI_TICK;
    RTC0_TASKS_START = 1;
    align_ticks_with_timer();
}

void clock_tend(int temperature)
{
    int32_t away = temperature - TURNOVER;
    tick_length = NOMINAL_TICK + TICK_GROWTH * (uint32_t)(away * away);

    int64_t apart = timer_time - tick.time;
    if (has_slept && apart > LONGEST_APART) {
        align_ticks_with_timer();
    } else if (has_slept && apart > ALIGN_INTERVAL) {
        align_timer_with_ticks();
    }
}

void clock_wait(int64_t until)
{
    TIMER3_CC(TIMER_ALARM) = clock_count_at(until);
    TIMER3_EVENTS_COMPARE(TIMER_ALARM) = 0;

    // Reading the time also lets that write reach the timer.
    if (until - clock_now() > 1) {
        wait_for(1u << RADIO_IRQ | 1u << UARTE0_IRQ | 1u << TIMER3_IRQ | 1u << GPIOTE_IRQ);
    }
}

void clock_sleep(int64_t until)
{
    if (until - clock_now() < WAKE_LEAD + SHORTEST_SLEEP || CLOCK_EVENTS_LFCLKSTARTED == 0) {
        clock_wait(until);
        return;
    }
    if (!has_slept) {
        has_slept = true;
        start_rtc();
    }

    uint64_t ticks = ((uint64_t)(until - WAKE_LEAD - tick.time) << FRACTION_BITS) / tick_length;
    RTC0_CC(RTC_ALARM) = (tick.count + (uint32_t)ticks) & RTC0_COUNTER_COUNTER;
    RTC0_EVENTS_COMPARE(RTC_ALARM) = 0;
    stop_fast_clock();
    wait_for(1u << RTC0_IRQ | 1u << GPIOTE_IRQ);
    start_fast_clock();
    align_timer_with_ticks();
}
