// What this port uses of the Cortex-M4 itself (ARMv7-M Architecture Reference Manual B3.2 and B3.4).
#ifndef CORTEX_H
#define CORTEX_H

#include "registers.h"

#define NVIC_ICPR0 REGISTER(0xE000E280u)
#define SCB_VTOR REGISTER(0xE000ED08u)
#define SCB_AIRCR REGISTER(0xE000ED0Cu)
#define SCB_AIRCR_SYSRESETREQ 0x05FA0004u
#define SCB_SCR REGISTER(0xE000ED10u)
#define SCB_SCR_SEVONPEND (1u << 4)

// Call between the processor's use of a buffer and a peripheral's.
static inline void memory_barrier(void)
{
    __asm__ volatile("dsb" ::: "memory");
}

static inline void wait_for_event(void)
{
    __asm__ volatile("dsb\n\twfe" ::: "memory");
}

static inline void reset_chip(void)
{
    SCB_AIRCR = SCB_AIRCR_SYSRESETREQ;
    for (;;) {
    }
}

static inline uint32_t address_of(const volatile void *object)
{
    return (uint32_t)(uintptr_t)object;
}

#endif
