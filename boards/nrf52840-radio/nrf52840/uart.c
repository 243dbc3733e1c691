#include "uart.h"

#include "clock.h"
#include "pins.h"
#include "wiring.h"

// 22 ms of the line, and more than three of the longest messages.
#define RING_SIZE 1024u

static uint8_t received[RING_SIZE];
static uint32_t read_position;

static uint8_t queued[RING_SIZE];
static uint32_t queue_start;
static uint32_t queue_end;
static uint32_t sending;

void uart_init(void)
{
    pin_write(TX_PIN, true);
    pin_configure(TX_PIN, PIN_OUTPUT);
    UARTE0_PSEL_TXD = TX_PIN;
    UARTE0_PSEL_RXD = RX_PIN;
    UARTE0_BAUDRATE = UARTE0_BAUDRATE_BAUDRATE_BAUD460800;
    UARTE0_RXD_PTR = address_of(received);
    UARTE0_RXD_MAXCNT = RING_SIZE;

    // The UARTE does not tell how far its DMA has come, so TIMER1 counts the bytes. Clearing it on every lap mends
    // the count if noise on the line should ever put it out of step.
    TIMER1_MODE = TIMER1_MODE_MODE_LOWPOWERCOUNTER;
    ppi_connect(PPI_UART_BYTE, &UARTE0_EVENTS_RXDRDY, &TIMER1_TASKS_COUNT);
    ppi_connect(PPI_UART_LAP, &UARTE0_EVENTS_ENDRX, &TIMER1_TASKS_CLEAR);
    PPI_CHENSET = 1u << PPI_UART_BYTE | 1u << PPI_UART_LAP;
}

void uart_start(void)
{
    pin_configure(RX_PIN, P0_PIN_CNF_PULL_PULLUP);
    read_position = 0;
    TIMER1_TASKS_CLEAR = 1;
    TIMER1_TASKS_START = 1;
    UARTE0_ENABLE = UARTE0_ENABLE_ENABLE_ENABLED;
    UARTE0_SHORTS = UARTE0_SHORTS_ENDRX_STARTRX;
    UARTE0_TASKS_STARTRX = 1;
}

void uart_stop(void)
{
    UARTE0_INTEN = 0;
    UARTE0_SHORTS = 0;
    UARTE0_EVENTS_RXTO = 0;
    UARTE0_EVENTS_TXSTOPPED = 0;
    UARTE0_TASKS_STOPRX = 1;
    UARTE0_TASKS_STOPTX = 1;

    // Disabled any sooner, the UARTE would keep its clock.
    while (UARTE0_EVENTS_RXTO == 0) {
    }
    while (UARTE0_EVENTS_TXSTOPPED == 0) {
    }
    UARTE0_ENABLE = 0;
    UARTE0_EVENTS_ENDTX = 0;

    // So would a timer that is only stopped (erratum 78).
    TIMER1_TASKS_SHUTDOWN = 1;
    pin_configure(RX_PIN, P0_PIN_CNF_PULL_PULLUP | P0_PIN_CNF_SENSE_LOW);
}

size_t uart_read(uint8_t *bytes, size_t most)
{
    UARTE0_EVENTS_RXDRDY = 0;
    TIMER1_TASKS_CAPTURE(0) = 1;
    size_t waiting = (TIMER1_CC(0) - read_position) % RING_SIZE;
    if (waiting == 0) {
        return 0;
    }

    // A byte is counted just before the DMA stores it.
    clock_spin(3);
    memory_barrier();

    size_t count = waiting < most ? waiting : most;
    for (size_t at = 0; at < count; at++) {
        bytes[at] = received[read_position++ % RING_SIZE];
    }
    return count;
}

void uart_wake_on_byte(bool wake)
{
    UARTE0_INTEN = UARTE0_INTEN_ENDTX | (wake ? UARTE0_INTEN_RXDRDY : 0);
}

void uart_write(const uint8_t *bytes, size_t count)
{
    uint32_t end = queue_end;
    if (count <= RING_SIZE - (end - queue_start)) {
        for (size_t at = 0; at < count; at++) {
            queued[end++ % RING_SIZE] = bytes[at];
        }
        queue_end = end;
    }
}

void uart_poll(bool may_send)
{
    if (sending > 0 && UARTE0_EVENTS_ENDTX != 0) {
        UARTE0_EVENTS_ENDTX = 0;
        queue_start += sending;
        sending = 0;
    }
    if (may_send && sending == 0 && queue_start != queue_end) {
        uint32_t offset = queue_start % RING_SIZE, waiting = queue_end - queue_start;
        sending = waiting < RING_SIZE - offset ? waiting : RING_SIZE - offset;
        UARTE0_TXD_PTR = address_of(queued + offset);
        UARTE0_TXD_MAXCNT = sending;
        memory_barrier();
        UARTE0_TASKS_STARTTX = 1;
    }
}

bool uart_is_sending(void)
{
    return sending > 0;
}

bool uart_has_output(void)
{
    return queue_start != queue_end;
}
