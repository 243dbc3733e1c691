// The GPIO pins that the Makefile names: P0.n is n and P1.n is 32 + n.
#ifndef PINS_H
#define PINS_H

#include <stdbool.h>

#include "registers.h"

#define PINS_IN_PORT 32u
#define PIN_OUTPUT (P0_PIN_CNF_DIR_OUTPUT | P0_PIN_CNF_INPUT_DISCONNECT)

_Static_assert(TX_PIN < 48 && RX_PIN < 48 && AWAKE_PIN < 48 && WAKE_PIN < 48, "P0.n is n and P1.n is 32 + n");
_Static_assert(TX_PIN != RX_PIN && TX_PIN != AWAKE_PIN && TX_PIN != WAKE_PIN && RX_PIN != AWAKE_PIN
                   && RX_PIN != WAKE_PIN && AWAKE_PIN != WAKE_PIN,
               "TX_PIN, RX_PIN, AWAKE_PIN and WAKE_PIN must differ");

static inline void pin_configure(uint32_t pin, uint32_t configuration)
{
    *(pin < PINS_IN_PORT ? &P0_PIN_CNF(pin) : &P1_PIN_CNF(pin - PINS_IN_PORT)) = configuration;
}

static inline void pin_write(uint32_t pin, bool high)
{
    if (high) {
        *(pin < PINS_IN_PORT ? &P0_OUTSET : &P1_OUTSET) = 1u << pin % PINS_IN_PORT;
    } else {
        *(pin < PINS_IN_PORT ? &P0_OUTCLR : &P1_OUTCLR) = 1u << pin % PINS_IN_PORT;
    }
}

static inline bool pin_is_high(uint32_t pin)
{
    return ((pin < PINS_IN_PORT ? P0_IN : P1_IN) >> pin % PINS_IN_PORT & 1) != 0;
}

#endif
