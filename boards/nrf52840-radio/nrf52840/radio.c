#include "radio.h"

#include "clock.h"
#include "thermometer.h"
#include "wiring.h"

enum {
    // From TXEN to the first bit, or from RXEN to listening, with fast ramp-up.
    RAMP_UP = 40,

    // From a bit on the air to the event that it causes. FRAMESTART follows the length byte, or by some accounts comes
    // before it, so frames are stamped at their end.
    RECEIVE_CHAIN_DELAY = 22,
    FRAME_START_DELAY = PHY_HEADER_LENGTH * BYTE_TIME + RECEIVE_CHAIN_DELAY,

    // More than it takes from reading the clock to having a timer channel armed.
    ARMING_TIME = 10,

    // How long after its time an event may still come.
    GRACE = 100,

    MAX_AIR_LENGTH = FRAME_MAX_LENGTH + AIR_CRC_LENGTH,
    CRC_POLYNOMIAL = 0x11021,
    TRANSMIT_GROUP = 0,
    RECEIVE_GROUP = 1,

    // The thresholds of Nordic's own driver. That for energy is counted from the receiver's floor.
    CCA_ENERGY = -75,
    RECEIVER_FLOOR = -92,
    CCA_CORRELATOR = RADIO_CCACTRL_CCACORRTHRES(20) | RADIO_CCACTRL_CCACORRCNT(2),

    TRANSMIT_SHORTS = RADIO_SHORTS_TXREADY_START | RADIO_SHORTS_PHYEND_DISABLE,
    CCA_SHORTS = RADIO_SHORTS_RXREADY_CCASTART | RADIO_SHORTS_CCABUSY_DISABLE,
    RECEIVE_SHORTS = RADIO_SHORTS_RXREADY_START | RADIO_SHORTS_ADDRESS_RSSISTART | RADIO_SHORTS_END_DISABLE,
};

static enum {
    IDLE,
    TRANSMITTING,
    LISTENING,
    SENDING_CARRIER,
} operation;
static int64_t deadline = NEVER;
static int64_t listen_until;

// The length byte and the frame, as the DMA wants them.
static uint8_t packet[1 + MAX_AIR_LENGTH];

void radio_start(void)
{
    RADIO_MODE = RADIO_MODE_MODE_IEEE802154_250KBIT;
    RADIO_MODECNF0 = RADIO_MODECNF0_RU_FAST | RADIO_MODECNF0_DTX_CENTER;
    RADIO_PCNF0 = RADIO_PCNF0_LFLEN(8) | RADIO_PCNF0_PLEN_32BITZERO | RADIO_PCNF0_CRCINC_INCLUDE;
    RADIO_PCNF1 = RADIO_PCNF1_MAXLEN(MAX_AIR_LENGTH);
    RADIO_CRCCNF = RADIO_CRCCNF_LEN_TWO | RADIO_CRCCNF_SKIPADDR_IEEE802154;
    RADIO_CRCPOLY = CRC_POLYNOMIAL;
    RADIO_CRCINIT = 0;
    RADIO_PACKETPTR = address_of(packet);

    ppi_connect(PPI_TRANSMIT, &TIMER3_EVENTS_COMPARE(TIMER_TRANSMIT), &RADIO_TASKS_TXEN);
    ppi_connect(PPI_RECEIVE, &TIMER3_EVENTS_COMPARE(TIMER_RECEIVE), &RADIO_TASKS_RXEN);
    ppi_connect(PPI_FRAME_END, &RADIO_EVENTS_END, &TIMER3_TASKS_CAPTURE(TIMER_FRAME_END));

    // The radio's own shortcut would send at once after a clear channel, 152 us early. Instead a clear channel turns
    // the receiver off and lets the timer start the transmitter.
    ppi_connect(PPI_CHANNEL_CLEAR, &RADIO_EVENTS_CCAIDLE, &RADIO_TASKS_DISABLE);
    PPI_FORK_TEP(PPI_CHANNEL_CLEAR) = address_of(&PPI_TASKS_CHG_EN(TRANSMIT_GROUP));
    PPI_CHG(TRANSMIT_GROUP) = 1u << PPI_TRANSMIT;

    // Once only: a receive test can outlast the timer's 71 minutes.
    PPI_FORK_TEP(PPI_RECEIVE) = address_of(&PPI_TASKS_CHG_DIS(RECEIVE_GROUP));
    PPI_CHG(RECEIVE_GROUP) = 1u << PPI_RECEIVE;
    PPI_CHENSET = 1u << PPI_FRAME_END;
}

void radio_off(void *board)
{
    (void)board;
    PPI_CHENCLR = 1u << PPI_CHANNEL_CLEAR | 1u << PPI_RECEIVE | 1u << PPI_TRANSMIT;
    RADIO_SHORTS = 0;
    RADIO_INTENCLR = UINT32_MAX;
    RADIO_TASKS_DISABLE = 1;
    while (RADIO_STATE != RADIO_STATE_STATE_DISABLED) {
    }
    RADIO_EVENTS_END = 0;
    RADIO_EVENTS_PHYEND = 0;
    RADIO_EVENTS_CCABUSY = 0;
    RADIO_EVENTS_FRAMESTART = 0;
    memory_barrier();
    operation = IDLE;
    deadline = NEVER;
}

static void tune(int channel, uint32_t shorts)
{
    RADIO_FREQUENCY = 5 + 5 * (uint32_t)channel; // In MHz above 2400.
    RADIO_SHORTS = shorts;
}

// The strongest setting that is no stronger than asked for, or else the weakest.
static void set_power(int power)
{
    static const int8_t settings[] = {8, 7, 6, 5, 4, 3, 2, 0, -4, -8, -12, -16, -20, -40};
    size_t index = 0;
    while (index < sizeof settings - 1 && settings[index] > power) {
        index++;
    }
    RADIO_TXPOWER = (uint8_t)settings[index];
}

// What to add to a measured level, in dB (erratum 153): 1 for each 20 degrees begun above 30, and less below 10.
static int level_correction(void)
{
    const int step = 20 * QUARTERS, most = 3;
    int above_coldest_step = thermometer_last() - 30 * QUARTERS + most * step;
    return (int)clamp((above_coldest_step + step - 1) / step, 0, 2 * most) - most;
}

static uint32_t cca_method(int cca_mode)
{
    return cca_mode == 1   ? RADIO_CCACTRL_CCAMODE_EDMODE
           : cca_mode == 2 ? RADIO_CCACTRL_CCAMODE_CARRIERMODE
                           : RADIO_CCACTRL_CCAMODE_CARRIERANDEDMODE;
}

void radio_transmit(void *board, int64_t at, int channel, int power, int cca_mode, const uint8_t *frame, size_t length)
{
    (void)board;
    packet[0] = (uint8_t)(length + AIR_CRC_LENGTH);
    memcpy(packet + 1, frame, length);
    memory_barrier();
    set_power(power);
    tune(channel, TRANSMIT_SHORTS | (cca_mode != 0 ? CCA_SHORTS : 0));
    RADIO_CCACTRL = cca_method(cca_mode) | CCA_CORRELATOR
                    | RADIO_CCACTRL_CCAEDTHRES((uint32_t)(CCA_ENERGY - RECEIVER_FLOOR + level_correction()));
    RADIO_INTENSET = RADIO_INTENSET_PHYEND | RADIO_INTENSET_CCABUSY;
    operation = TRANSMITTING;

    int64_t first_task = at - RAMP_UP - (cca_mode != 0 ? TS_TX_OFFSET - TS_CCA_OFFSET : 0);
    TIMER3_CC(TIMER_TRANSMIT) = clock_count_at(at - RAMP_UP);
    TIMER3_CC(TIMER_RECEIVE) = clock_count_at(first_task);
    if (clock_now() + ARMING_TIME > first_task) {
        // A frame goes on time or not at all. Reported as a busy channel, it stays armed.
        deadline = 0;
        return;
    }
    PPI_CHENSET = cca_mode != 0 ? 1u << PPI_RECEIVE | 1u << PPI_CHANNEL_CLEAR : 1u << PPI_TRANSMIT;
    deadline = at + air_time(length) + GRACE;
}

void radio_listen(void *board, int64_t from, int64_t until, int channel)
{
    (void)board;
    tune(channel, RECEIVE_SHORTS);
    RADIO_INTENSET = RADIO_INTENSET_END;
    operation = LISTENING;
    listen_until = until;
    deadline = until + FRAME_START_DELAY + ARMING_TIME;

    TIMER3_CC(TIMER_RECEIVE) = clock_count_at(from - RAMP_UP);
    if (clock_now() + ARMING_TIME > from - RAMP_UP) {
        RADIO_TASKS_RXEN = 1; // What is left of the window is better than none.
    } else {
        PPI_CHENSET = 1u << PPI_RECEIVE;
    }
}

void radio_carrier(void *board, int channel, int power, bool modulated)
{
    (void)board;
    uint8_t noise = 1;
    packet[0] = MAX_AIR_LENGTH;
    for (size_t at = 1; at < sizeof packet; at++) {
        packet[at] = noise = (uint8_t)(noise * 109 + 89);
    }
    memory_barrier();
    set_power(power);
    tune(channel, modulated ? RADIO_SHORTS_TXREADY_START | RADIO_SHORTS_PHYEND_START : 0);
    RADIO_TASKS_TXEN = 1;
    operation = SENDING_CARRIER;
}

static void poll_transmitter(struct engine *engine, int64_t now)
{
    bool sent = RADIO_EVENTS_PHYEND != 0;
    if (sent || RADIO_EVENTS_CCABUSY != 0 || now >= deadline) {
        radio_off(NULL);
        engine_on_transmitted(engine, !sent, now);
    }
}

static void poll_receiver(struct engine *engine, int64_t now)
{
    if (radio_is_receiving()) {
        deadline = listen_until + air_time(FRAME_MAX_LENGTH) + GRACE;
    }
    bool ended = RADIO_EVENTS_END != 0;
    if (!ended && now < deadline) {
        return;
    }

    bool began = radio_is_receiving(), crc_ok = RADIO_CRCSTATUS == RADIO_CRCSTATUS_CRCSTATUS_CRCOK;
    int rsl = level_correction() - (int)RADIO_RSSISAMPLE;
    radio_off(NULL);

    // The engine is done with the frame by the time it asks for the buffer to hold an ACK.
    struct reception reception = {packet + 1, 0, false, listen_until, rsl};
    if (ended && packet[0] >= AIR_CRC_LENGTH && packet[0] <= MAX_AIR_LENGTH) {
        reception.length = packet[0] - (size_t)AIR_CRC_LENGTH;
        reception.crc_ok = crc_ok;
        reception.start = clock_time_of(TIMER3_CC(TIMER_FRAME_END)) - RECEIVE_CHAIN_DELAY - air_time(reception.length);
    }

    // The window is closed here, perhaps a little late.
    if (began && reception.start <= listen_until) {
        engine_on_received(engine, &reception, now);
    } else {
        engine_on_silence(engine, now);
    }
}

void radio_poll(struct engine *engine)
{
    if (operation == TRANSMITTING) {
        poll_transmitter(engine, clock_now());
    } else if (operation == LISTENING) {
        poll_receiver(engine, clock_now());
    }
}

int64_t radio_deadline(void)
{
    return deadline;
}

bool radio_is_idle(void)
{
    return operation == IDLE;
}

bool radio_is_receiving(void)
{
    return operation == LISTENING && RADIO_EVENTS_FRAMESTART != 0;
}
