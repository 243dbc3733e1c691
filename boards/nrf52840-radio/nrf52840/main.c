// The radio module: one loop around the slot engine, with no interrupt handler.
#include "clock.h"
#include "cortex.h"
#include "radio.h"
#include "uart.h"

enum {
    WATCHDOG_TICKS = 32768, // One second.
    LONGEST_SLEEP = 250 * MILLISECOND,

    // The host's bytes are taken in portions while they flow, and not just before the engine's next deadline.
    LINK_PORTION = 64,
    LINK_INTERVAL = 500,
    LINK_GUARD = 600,

    TEMPERATURE_SLOPES = 6,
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
    TEMP_EVENTS_DATARDY = 0;
    TEMP_TASKS_START = 1;
    while (TEMP_EVENTS_DATARDY == 0) {
    }
    int32_t quarters = (int32_t)TEMP_TEMP;
    TEMP_TASKS_STOP = 1;
    return quarters;
}

// The sensor does not load its factory calibration by itself (erratum 66).
static void calibrate_temperature(void)
{
    for (uint32_t slope = 0; slope < TEMPERATURE_SLOPES; slope++) {
        TEMP_A(slope) = FICR_TEMP_A(slope);
        TEMP_B(slope) = FICR_TEMP_B(slope);
        if (slope + 1 < TEMPERATURE_SLOPES) {
            TEMP_T(slope) = FICR_TEMP_T(slope);
        }
    }
}

static void write_message(void *board, const uint8_t *message, size_t length)
{
    (void)board;
    uart_write(message, length);
}

static const struct port port = {
    .transmit = radio_transmit,
    .listen = radio_listen,
    .carrier = radio_carrier,
    .off = radio_off,
    .write = write_message,
    .encrypt = encrypt,
    .temperature = temperature,
};

// Returns when to look at the line again, or NEVER if it is quiet.
static int64_t serve_link(int64_t *engine_due)
{
    int64_t now = clock_now();
    if (radio_is_receiving() || *engine_due - now < LINK_GUARD) {
        return now + LINK_INTERVAL;
    }

    uint8_t bytes[LINK_PORTION];
    size_t count = uart_read(bytes, sizeof bytes);
    if (count == 0) {
        return NEVER;
    }
    engine_on_link_bytes(&engine, bytes, count, now);
    *engine_due = now;
    return count == sizeof bytes ? now : now + LINK_INTERVAL;
}

int main(void)
{
    // First, so that it also ends a wait for a crystal that does not start.
    WDT_CRV = WATCHDOG_TICKS;
    WDT_TASKS_START = 1;

    clock_start();
    calibrate_temperature();
    ECB_ECBDATAPTR = address_of(aes);
    engine_init(&engine, &port);
    radio_start();
    uart_start();

    for (int64_t link_due = NEVER;;) {
        WDT_RR(0) = WDT_RR_RR_RELOAD;
        radio_poll(&engine);
        uart_poll();
        int64_t now = clock_now(), engine_due = engine_poll(&engine, now);
        if (link_due == NEVER || now >= link_due) {
            link_due = serve_link(&engine_due);
        }
        uart_wake_on_byte(link_due == NEVER);
        clock_sleep(earlier(earlier(engine_due, link_due), earlier(radio_deadline(), now + LONGEST_SLEEP)));
    }
}
