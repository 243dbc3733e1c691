// The radio module: one loop around the slot engine, with no interrupt handler.
#include "board.h"
#include "clock.h"
#include "cortex.h"
#include "host_line.h"
#include "radio.h"
#include "thermometer.h"

enum {
    WATCHDOG_TICKS = 32768, // One second.
    LONGEST_SLEEP = 750 * MILLISECOND,
};

static struct engine engine;

// The key, the clear text and the cipher text, as the ECB peripheral's DMA wants them.
static uint32_t aes[3][AES_BLOCK / sizeof(uint32_t)];

static void encrypt(void *board, const uint8_t key[AES_BLOCK], uint8_t block[AES_BLOCK])
{
    (void)board;
    memcpy(aes[0], key, AES_BLOCK);
    memcpy(aes[1], block, AES_BLOCK);
    ECB_EVENTS_ENDECB = 0;
    memory_barrier();
    ECB_TASKS_STARTECB = 1;

    // Only the CCM and AAR peripherals could take the AES core away, and neither is used.
    while (ECB_EVENTS_ENDECB == 0) {
    }
    memory_barrier();
    memcpy(block, aes[2], AES_BLOCK);
}

static int temperature(void *board)
{
    (void)board;
    return thermometer_measure();
}

static const struct port port = {
    .transmit = radio_transmit,
    .listen = radio_listen,
    .carrier = radio_carrier,
    .off = radio_off,
    .write = host_line_write,
    .encrypt = encrypt,
    .temperature = temperature,
};

int main(void)
{
    // First, so that it also ends a wait for a crystal that does not start.
    WDT_CRV = WATCHDOG_TICKS;
    WDT_TASKS_START = 1;

    board_start();
    clock_start();
    thermometer_start();
    ECB_ECBDATAPTR = address_of(aes);
    engine_init(&engine, &port);
    radio_start();
    host_line_start();

    for (;;) {
        WDT_RR(0) = WDT_RR_RR_RELOAD;
        radio_poll(&engine);
        if (radio_is_idle()) {
            clock_tend(thermometer_refresh(clock_now()));
        }

        int64_t now = clock_now(), due = engine_poll(&engine, now);
        due = earlier(due, host_line_poll(&engine, due));
        due = earlier(due, earlier(radio_deadline(), now + LONGEST_SLEEP));
        if (radio_is_idle() && host_line_is_off()) {
            clock_sleep(due);
        } else {
            clock_wait(due);
        }
    }
}
