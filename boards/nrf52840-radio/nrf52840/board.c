#include "board.h"

#include <stdbool.h>

#include "cortex.h"

#define ERASED UINT32_MAX
#define ONLY_RESET_PIN 18u

// Writes a word of the UICR unless somebody has before. Returns true if it has changed.
static bool program(volatile uint32_t *word, uint32_t value)
{
    if (*word != ERASED) {
        return false;
    }
    NVMC_CONFIG = NVMC_CONFIG_WEN_WEN;
    memory_barrier();
    *word = value;
    while (NVMC_READY == 0) {
    }
    NVMC_CONFIG = NVMC_CONFIG_WEN_REN;
    memory_barrier();
    return *word != ERASED;
}

void board_start(void)
{
    bool changed = false;
    if (RESET_PIN) {
        changed |= program(&UICR_PSELRESET(0), ONLY_RESET_PIN);
        changed |= program(&UICR_PSELRESET(1), ONLY_RESET_PIN);
    }

    // An erased chip that is supplied through VDDH, as on a Dongle, gives its pins 1.8 V: too little for an ESP32.
    if (REGOUT0 && POWER_MAINREGSTATUS == POWER_MAINREGSTATUS_MAINREGSTATUS_HIGH) {
        changed |= program(&UICR_REGOUT0, ~UICR_REGOUT0_VOUT | UICR_REGOUT0_VOUT_3V3);
    }
    if (changed) {
        reset_chip();
    }

    // It halves the radio's current, and stops a board that lacks the inductors.
    if (DCDC) {
        POWER_DCDCEN = POWER_DCDCEN_DCDCEN_ENABLED;
    }
}
