// Who owns which channel of TIMER3, of RTC0 and of the PPI, the matrix through which one peripheral's event starts
// another's task without the processor.
#ifndef WIRING_H
#define WIRING_H

#include "cortex.h"

enum timer_channel {
    TIMER_ALARM,
    TIMER_NOW,
    TIMER_TRANSMIT,
    TIMER_RECEIVE,
    TIMER_FRAME_END,
    TIMER_TICK,
};

enum rtc_channel {
    RTC_ALARM,
    RTC_TICK,
};

enum ppi_channel {
    PPI_TRANSMIT,
    PPI_RECEIVE,
    PPI_FRAME_END,
    PPI_CHANNEL_CLEAR,
    PPI_UART_BYTE,
    PPI_UART_LAP,
    PPI_TICK,
};

static inline void ppi_connect(enum ppi_channel channel, const volatile uint32_t *event, const volatile uint32_t *task)
{
    PPI_CH_EEP(channel) = address_of(event);
    PPI_CH_TEP(channel) = address_of(task);
}

#endif
