#include "host_line.h"

#include "clock.h"
#include "pins.h"
#include "radio.h"
#include "uart.h"

enum {
    // The host's bytes are taken in portions while they flow, and not just before the engine's next deadline.
    PORTION = 64,
    READ_INTERVAL = 500,
    ENGINE_GUARD = 600,

    // An ESP32's driver hands bytes over after ten characters of silence. WAKE stays high until it has.
    WAKE_TAIL = 400,

    // For so long the UART waits for a host that it has woken, which spares that host the crystal's start.
    HOST_WAKING = 10 * MILLISECOND,

    PULL_SETTLING = 5,
};

static bool uart_is_on;
static bool host_is_awake;
static int64_t read_at = NEVER; // NEVER while the line is quiet.

static bool wake_is_high;
static int64_t lower_wake_at = NEVER;
static int64_t await_host_until;

// AWAKE is read against a pull-up, so an open pin is a host that never sleeps. Against a low line that would draw
// 250 uA, so the pull then follows the line. Should noise make an open pin low, the next start bit has it read anew.
static void sense_host(void)
{
    GPIOTE_EVENTS_PORT = 0;
    pin_configure(AWAKE_PIN, P0_PIN_CNF_PULL_PULLUP);
    clock_spin(PULL_SETTLING);
    host_is_awake = pin_is_high(AWAKE_PIN);
    pin_configure(AWAKE_PIN, host_is_awake ? P0_PIN_CNF_PULL_PULLUP | P0_PIN_CNF_SENSE_LOW
                                           : P0_PIN_CNF_PULL_PULLDOWN | P0_PIN_CNF_SENSE_HIGH);
}

void host_line_start(void)
{
    pin_write(WAKE_PIN, false);
    pin_configure(WAKE_PIN, PIN_OUTPUT);
    GPIOTE_INTENSET = GPIOTE_INTENSET_PORT;
    uart_init();
    sense_host();
}

void host_line_write(void *board, const uint8_t *message, size_t length)
{
    (void)board;
    if (!wake_is_high) {
        wake_is_high = true;
        pin_write(WAKE_PIN, true);
        await_host_until = clock_now() + HOST_WAKING;
    }
    lower_wake_at = NEVER;
    uart_write(message, length);
}

// WAKE is high by now, and the host looks at it after lowering AWAKE. So a host that is seen awake here stays so.
static void send(int64_t now)
{
    uart_poll(host_is_awake);
    if (wake_is_high && lower_wake_at == NEVER && !uart_has_output()) {
        lower_wake_at = now + WAKE_TAIL;
    } else if (now >= lower_wake_at) {
        wake_is_high = false;
        lower_wake_at = NEVER;
        await_host_until = 0;
        pin_write(WAKE_PIN, false);
    }
}

// Returns true if the engine has been given bytes.
static bool receive(struct engine *engine, int64_t now)
{
    uint8_t bytes[PORTION];
    size_t count = uart_read(bytes, sizeof bytes);
    read_at = count == 0 ? NEVER : count == sizeof bytes ? now : now + READ_INTERVAL;
    if (count > 0) {
        engine_on_link_bytes(engine, bytes, count, now);
    }
    return count > 0;
}

int64_t host_line_poll(struct engine *engine, int64_t engine_due)
{
    if (GPIOTE_EVENTS_PORT != 0 || pin_is_high(AWAKE_PIN) != host_is_awake) {
        sense_host();
    }

    int64_t now = clock_now();
    bool awaits_host = !host_is_awake && now < await_host_until;
    if (!uart_is_on) {
        if (!host_is_awake && !awaits_host) {
            return NEVER;
        }
        uart_is_on = true;
        uart_start();
    }
    send(now);

    bool fed = false;
    if (read_at == NEVER || now >= read_at) {
        if (radio_is_receiving() || engine_due - now < ENGINE_GUARD) {
            read_at = now + READ_INTERVAL;
        } else {
            fed = receive(engine, now);
        }
    }

    if (!host_is_awake && !awaits_host && read_at == NEVER && !uart_is_sending() && lower_wake_at == NEVER) {
        uart_is_on = false;
        uart_stop();
        return NEVER;
    }
    uart_wake_on_byte(read_at == NEVER);
    return fed ? now : earlier(earlier(read_at, lower_wake_at), awaits_host ? await_host_until : NEVER);
}

bool host_line_is_off(void)
{
    return !uart_is_on;
}
