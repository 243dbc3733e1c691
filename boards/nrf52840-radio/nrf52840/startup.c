// From reset to main, and the three library functions that the compiler may call.
#include "bytes.h"
#include "cortex.h"

// From nrf52840.ld.
extern uint8_t stack_top[], data_image[], data_start[], data_size[], bss_start[], bss_size[];

int main(void);
void reset(void);

// The host notices the reset and writes its tables again.
static void fault(void)
{
    reset_chip();
}

// No interrupt is enabled, and the other faults escalate to the hard fault, so the table ends there.
__attribute__((section(".vectors"), used)) static const uintptr_t vectors[] = {
    (uintptr_t)stack_top, (uintptr_t)reset,
    (uintptr_t)fault, // Non-maskable interrupt.
    (uintptr_t)fault, // Hard fault.
};

void reset(void)
{
    SCB_VTOR = address_of(vectors);
    NVMC_ICACHECNF = NVMC_ICACHECNF_CACHEEN_ENABLED;
    memcpy(data_start, data_image, address_of(data_size));
    memset(bss_start, 0, address_of(bss_size));
    main();
}

// The Cortex-M4 loads and stores words at any address.
typedef uint32_t __attribute__((may_alias, aligned(1))) any_word;

void *memcpy(void *restrict to, const void *restrict from, size_t count)
{
    uint8_t *target = to;
    const uint8_t *source = from;
    for (; count >= sizeof(any_word); count -= sizeof(any_word)) {
        *(any_word *)target = *(const any_word *)source;
        target += sizeof(any_word);
        source += sizeof(any_word);
    }
    while (count-- > 0) {
        *target++ = *source++;
    }
    return to;
}

void *memmove(void *to, const void *from, size_t count)
{
    uint8_t *target = to;
    const uint8_t *source = from;
    for (size_t done = 0; done < count; done++) {
        size_t at = address_of(to) < address_of(from) ? done : count - 1 - done;
        target[at] = source[at];
    }
    return to;
}

void *memset(void *to, int value, size_t count)
{
    uint8_t *target = to;
    for (; count >= sizeof(any_word); count -= sizeof(any_word)) {
        *(any_word *)target = (uint8_t)value * 0x01010101u;
        target += sizeof(any_word);
    }
    while (count-- > 0) {
        *target++ = (uint8_t)value;
    }
    return to;
}
