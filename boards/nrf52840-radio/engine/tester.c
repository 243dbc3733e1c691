#include "tester.h"

#include "frame.h"
#include "hopping.h"

enum {
    STEPS_OFFSET = 9,
    RECEIVE_RECORD_LENGTH = 4,
    SHORTEST_PACKET = 2,
    LAST_CHANNEL = 15,
    CCA_ENERGY_DETECT = 1,
};

enum test_type {
    TEST_PACKETS = 0,
    TEST_MODULATION = 1,
    TEST_WAVE = 2,
    TEST_PACKETS_WITH_CCA = 3,
};

static void send_packet(struct tester *tester, int64_t at)
{
    uint8_t packet[FRAME_MAX_LENGTH];
    size_t header = tester->with_station ? 3 : 2;
    packet[0] = tester->station;
    write_integer(packet + header - 2, 2, tester->packet_number++);
    for (size_t index = header; index < sizeof packet; index++) {
        packet[index] = (uint8_t)(index - header);
    }

    tester->shuffle = (uint16_t)(tester->shuffle * 25173u + 13849u);
    metered_transmit(tester->radio, at, hop(tester->channels, tester->shuffle >> 8), tester->power, tester->cca_mode,
                     packet, tester->steps[tester->step][0]);
}

static void finish(struct tester *tester)
{
    tester->running = false;
    if (link_has_reserve(tester->link)) {
        link_begin_record(tester->link, RECORD_TEST_DONE);
        link_put(tester->link, 2, tester->good);
        link_put(tester->link, 2, tester->failed);
        link_end_record(tester->link);
    }
}

static bool is_continuous(uint8_t type)
{
    return type == TEST_MODULATION || type == TEST_WAVE;
}

static bool is_valid_transmit_test(const uint8_t *body, size_t length)
{
    if (length < STEPS_OFFSET) {
        return false;
    }
    size_t steps = body[8];
    bool valid = body[0] <= TEST_PACKETS_WITH_CCA && read16(body + 1) != 0 && steps <= MAX_TEST_STEPS
                 && (steps > 0 || is_continuous(body[0])) && length >= STEPS_OFFSET + TEST_STEP_LENGTH * steps;
    for (size_t step = 0; valid && step < steps; step++) {
        uint8_t packet_length = body[STEPS_OFFSET + TEST_STEP_LENGTH * step];
        valid = packet_length >= SHORTEST_PACKET && packet_length <= FRAME_MAX_LENGTH;
    }
    return valid;
}

bool tester_start_transmitting(struct tester *tester, const uint8_t *body, size_t length, int64_t now)
{
    if (!is_valid_transmit_test(body, length)) {
        return false;
    }

    metered_abort(tester->radio, now);
    tester->running = true;
    tester->cca_mode = body[0] == TEST_PACKETS_WITH_CCA ? CCA_ENERGY_DETECT : 0;
    tester->channels = read16(body + 1);
    tester->repeats_left = read16(body + 3);
    tester->power = (int8_t)body[5];
    tester->with_station = body[6] != 0;
    tester->station = body[7];
    tester->step_count = body[8];
    tester->step = 0;
    tester->packet_number = tester->shuffle = 0;
    memcpy(tester->steps, body + STEPS_OFFSET, TEST_STEP_LENGTH * (size_t)tester->step_count);
    if (is_continuous(body[0])) {
        metered_carrier(tester->radio, hop(tester->channels, 0), tester->power, body[0] == TEST_MODULATION, now);
    } else {
        send_packet(tester, now + RADIO_LEAD);
    }
    return true;
}

bool tester_start_receiving(struct tester *tester, const uint8_t *body, size_t length, int64_t now)
{
    if (length < RECEIVE_RECORD_LENGTH || body[0] > LAST_CHANNEL) {
        return false;
    }

    metered_abort(tester->radio, now);
    tester->running = true;
    tester->channels = (uint16_t)(1u << body[0]);
    tester->receive_until = now + (int64_t)read16(body + 1) * SECOND;
    tester->station = body[3];
    tester->good = tester->failed = 0;
    tester_on_silence(tester, now);
    return true;
}

void tester_on_transmitted(struct tester *tester, int64_t now)
{
    // Twice the lead, so that a receiver has time to start listening again.
    int64_t next = now + later(2 * RADIO_LEAD, read16(tester->steps[tester->step] + 1));
    tester->step = (uint8_t)((tester->step + 1) % tester->step_count);
    if (tester->step == 0 && tester->repeats_left > 0 && --tester->repeats_left == 0) {
        finish(tester);
    } else {
        send_packet(tester, next);
    }
}

static void count(uint16_t *packets)
{
    if (*packets < UINT16_MAX) {
        ++*packets;
    }
}

void tester_on_received(struct tester *tester, const uint8_t *frame, size_t length, bool crc_ok, int64_t now)
{
    if (!crc_ok) {
        count(&tester->failed);
    } else if (tester->station == 0 || (length > 0 && frame[0] == tester->station)) {
        count(&tester->good);
    }
    tester_on_silence(tester, now);
}

void tester_on_silence(struct tester *tester, int64_t now)
{
    if (now + RADIO_LEAD < tester->receive_until) {
        metered_listen(tester->radio, now + RADIO_LEAD, tester->receive_until, hop(tester->channels, 0));
    } else {
        finish(tester);
    }
}
