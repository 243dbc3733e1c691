#include "exchange.h"

#include "hopping.h"

enum {
    ACK_SUCCESS = 0,
    ACK_NO_BUFFER = 61,
    LAST_CCA_MODE = 3,

    // An ACK can only report an error that fell inside the receive window.
    MAX_CORRECTION = TS_RX_WAIT,
};

// A received frame that could be parsed.
struct incoming {
    struct header header;
    const struct reception *reception;
    const uint8_t *payload;
};

void exchange_clear(struct exchange *exchange)
{
    exchange->settings = (struct settings){.channel_map = ALL_CHANNELS};
    exchange->time_source_count = 0;
    exchange->admitted = 0;
    memset(exchange->limits, 0, sizeof exchange->limits);
    memset(exchange->refusals, ACK_NO_BUFFER, sizeof exchange->refusals);
    memset(exchange->heard, 0, sizeof exchange->heard);
}

bool exchange_configure(struct exchange *exchange, const uint8_t *body)
{
    struct settings settings = {
        .network_id = read16(body),
        .nickname = read16(body + 2),
        .long_address = read_integer(body + 4, 8),
        .channel_map = read16(body + 12) & ALL_CHANNELS,
        .power = (int8_t)body[14],
        .cca_mode = body[15],
        .rest_slots = body[16],
        .heard_interval = read16(body + 17),
    };
    if (settings.channel_map == 0 || settings.cca_mode > LAST_CCA_MODE) {
        return false;
    }
    exchange->settings = settings;
    return true;
}

void exchange_set_time_sources(struct exchange *exchange, const uint8_t *body, size_t count)
{
    exchange->time_source_count = count;
    for (size_t index = 0; index < count; index++) {
        exchange->time_sources[index] = read16(body + 2 * index);
    }
}

void exchange_set_admission(struct exchange *exchange, const uint8_t *body)
{
    memcpy(exchange->limits, body, PRIORITY_COUNT);
    memcpy(exchange->refusals, body + PRIORITY_COUNT, PRIORITY_COUNT);
}

static void begin(struct exchange *exchange, enum step step, int64_t asn, const struct cell *cell, int channel)
{
    exchange->step = step;
    exchange->asn = asn;
    exchange->cell = *cell;
    exchange->channel = channel;
}

static void begin_header(struct exchange *exchange, struct address destination, uint8_t priority, uint8_t type)
{
    const struct settings *settings = &exchange->settings;
    bool is_long = settings->nickname == NICKNAME_NONE;
    exchange->outgoing = (struct header){
        .destination = destination,
        .source = {is_long ? settings->long_address : settings->nickname, is_long},
        .network_id = settings->network_id,
        .sequence = (uint8_t)exchange->asn,
        .priority = priority,
        .type = type,
    };
}

static void transmit(struct exchange *exchange, const uint8_t *payload, int64_t at, int cca_mode)
{
    uint8_t frame[FRAME_MAX_LENGTH];
    frame_emit(&exchange->outgoing, payload, frame);
    size_t length = security_sign(exchange->security, &exchange->outgoing, frame, exchange->asn);
    exchange->frame_end = at + air_time(length);
    metered_transmit(exchange->radio, at, exchange->channel, exchange->settings.power, cca_mode, frame, length);
}

static void conclude(struct exchange *exchange, enum outcome outcome, int code, int rsl)
{
    struct armed_frame *armed = schedule_find(exchange->schedule, exchange->tag);
    if (armed != NULL && (armed->flags & ARM_REPEAT) && outcome != OUTCOME_TOO_LONG) {
        armed->not_before = outcome == OUTCOME_CHANNEL_BUSY ? 0 : exchange->asn + armed->interval;
        return;
    }

    bool shared = (exchange->cell.options & CELL_SHARED) != 0;
    if (outcome <= OUTCOME_TOO_LONG) {
        schedule_cancel(exchange->schedule, exchange->tag);
    }
    if (shared && outcome >= OUTCOME_NO_ACK) {
        schedule_back_off(exchange->schedule, exchange->cell.peer, HOLD_UNTIL_TOLD);
    }

    struct link *link = exchange->link;
    struct address destination = exchange->outgoing.destination;
    link_begin_record(link, RECORD_SENT);
    link_put(link, 2, exchange->tag);
    link_put(link, ASN_LENGTH, exchange->asn);
    link_put(link, 1, (int)outcome | (shared ? SENT_ON_SHARED_CELL : 0));
    link_put(link, 1, code);
    link_put(link, 1, rsl);
    link_put(link, 2, destination.is_long ? NICKNAME_NONE : (int64_t)destination.value);
    link_end_record(link);
}

bool exchange_send(struct exchange *exchange, int64_t asn, const struct cell *cell, struct armed_frame *armed)
{
    begin(exchange, STEP_SENDING, asn, cell, hop(exchange->settings.channel_map, asn + cell->channel_offset));
    exchange->tag = armed->tag;
    struct address to = armed_frame_is_for_peer(armed, cell) ? (struct address){cell->peer, false} : armed->destination;
    begin_header(exchange, to, (armed->specifier >> 4) & 3, armed->specifier & 7);
    exchange->outgoing.uses_network_key = security_uses_network_key(exchange->security, &exchange->outgoing);
    exchange->outgoing.payload_length = armed->payload_length;
    if (frame_mic_offset(&exchange->outgoing) + MIC_LENGTH > FRAME_MAX_LENGTH) {
        conclude(exchange, OUTCOME_TOO_LONG, 0, 0);
        return false;
    }

    if (armed->flags & ARM_STAMP_ASN) {
        write_integer(armed->payload, ASN_LENGTH, (uint64_t)asn);
    }
    transmit(exchange, armed->payload, slot_clock_start_of(exchange->clock, asn) + TS_TX_OFFSET,
             exchange->settings.cca_mode);
    return true;
}

void exchange_listen(struct exchange *exchange, int64_t asn, const struct cell *cell, int channel, bool searching)
{
    begin(exchange, STEP_LISTENING, asn, cell, channel);
    exchange->searching = searching;
    int64_t from = slot_clock_start_of(exchange->clock, asn) + TS_RX_OFFSET;
    metered_listen(exchange->radio, from, from + TS_RX_WAIT, channel);
}

void exchange_search(struct exchange *exchange, struct window window)
{
    exchange->step = STEP_SEARCHING;
    metered_listen(exchange->radio, window.from, window.until, window.channel);
}

void exchange_on_transmitted(struct exchange *exchange, bool channel_busy)
{
    if (exchange->step != STEP_SENDING) {
        return;
    }
    if (channel_busy || frame_is_broadcast(&exchange->outgoing)) {
        conclude(exchange, channel_busy ? OUTCOME_CHANNEL_BUSY : OUTCOME_BROADCAST, 0, 0);
        return;
    }

    exchange->step = STEP_AWAITING_ACK;
    int64_t from = exchange->frame_end + TS_RX_ACK_DELAY;
    metered_listen(exchange->radio, from, from + TS_ACK_WAIT, exchange->channel);
}

void exchange_on_silence(struct exchange *exchange)
{
    if (exchange->step == STEP_AWAITING_ACK) {
        conclude(exchange, OUTCOME_NO_ACK, 0, 0);
    }
}

static bool is_of_this_slot(const struct exchange *exchange, const struct header *header)
{
    return header->network_id == exchange->settings.network_id && header->sequence == (uint8_t)exchange->asn;
}

static bool is_for_this_device(const struct settings *settings, const struct header *header)
{
    return header->destination.is_long
               ? header->destination.value == settings->long_address
               : header->destination.value == settings->nickname && settings->nickname != NICKNAME_NONE;
}

// Anyone can sign with the well-known key, so it opens only what a join needs, and only on a join link.
static bool has_acceptable_key(const struct exchange *exchange, const struct header *header)
{
    if (header->uses_network_key) {
        return exchange->security->has_network_key;
    }
    return header->type == FRAME_ADVERTISE || header->destination.is_long
           || (header->source.is_long && exchange->cell.type == CELL_TYPE_JOIN && !frame_is_broadcast(header));
}

static bool is_time_source(const struct exchange *exchange, struct address source)
{
    for (size_t index = 0; index < exchange->time_source_count; index++) {
        if (address_is(source, exchange->time_sources[index])) {
            return true;
        }
    }
    return false;
}

static bool verify(struct exchange *exchange, const struct incoming *in, int64_t asn)
{
    bool authentic = security_verify(exchange->security, &in->header, in->reception->frame, asn);
    exchange->radio->counters.mic_errors += !authentic;
    return authentic;
}

// A device that has just been given a nickname answers from it, even a frame sent to its long address.
static bool answers_outgoing(const struct exchange *exchange, const struct header *header)
{
    struct address asked = exchange->outgoing.destination;
    return header->type == FRAME_ACK && header->payload_length >= ACK_PAYLOAD_LENGTH
           && is_of_this_slot(exchange, header) && is_for_this_device(&exchange->settings, header)
           && header->uses_network_key == exchange->outgoing.uses_network_key
           && (asked.is_long || address_is(header->source, (uint16_t)asked.value));
}

static void on_ack(struct exchange *exchange, const struct incoming *in)
{
    if (!answers_outgoing(exchange, &in->header) || !verify(exchange, in, exchange->asn)) {
        conclude(exchange, OUTCOME_NO_ACK, 0, 0);
        return;
    }
    if (is_time_source(exchange, in->header.source)) {
        int64_t adjustment = clamp((int16_t)read16(in->payload + 1), -MAX_CORRECTION, MAX_CORRECTION);
        slot_clock_correct(exchange->clock, exchange->asn, (int32_t)adjustment);
    }
    uint8_t code = in->payload[0];
    conclude(exchange, code == ACK_SUCCESS ? OUTCOME_ACKNOWLEDGED : OUTCOME_REFUSED, code, in->reception->rsl);
}

static void report_advertisement(struct link *link, const struct incoming *in)
{
    if (link_has_room(link) && !in->header.source.is_long) {
        link_begin_record(link, RECORD_ADVERTISED);
        link_put(link, 4, in->reception->start);
        link_put(link, 1, in->reception->rsl);
        link_put(link, 2, in->header.network_id);
        link_put(link, 2, (int64_t)in->header.source.value);
        link_put_bytes(link, in->payload, in->header.payload_length);
        link_end_record(link);
    }
}

// Each neighbour is mentioned once in a while, so that its advertisements do not keep the host awake.
static void report_heard(struct exchange *exchange, const struct incoming *in)
{
    struct link *link = exchange->link;
    uint16_t source = (uint16_t)in->header.source.value;
    struct heard *entry = &exchange->heard[source % HEARD_ENTRIES];
    if (link_has_room(link) && !in->header.source.is_long
        && (entry->source != source || exchange->asn >= entry->quiet_until)) {
        *entry = (struct heard){exchange->asn + exchange->settings.heard_interval, source};
        link_begin_record(link, RECORD_HEARD);
        link_put(link, ASN_LENGTH, exchange->asn);
        link_put(link, 1, in->reception->rsl);
        link_put(link, 2, source);
        link_end_record(link);
    }
}

static void report_received(struct link *link, int64_t asn, const struct incoming *in)
{
    const struct header *header = &in->header;
    link_begin_record(link, RECORD_RECEIVED);
    link_put(link, ASN_LENGTH, asn);
    link_put(link, 1, in->reception->rsl);
    link_put(link, 1, in->payload[-1]);
    link_put(link, 1,
             (header->source.is_long ? RECEIVED_LONG_SOURCE : 0)
                 | (frame_is_broadcast(header) ? RECEIVED_BROADCAST : 0));
    link_put(link, address_length(header->source), (int64_t)header->source.value);
    link_put_bytes(link, in->payload, header->payload_length);
    link_end_record(link);
}

// Passes the frame to the host if it may, and returns the code for the ACK.
static uint8_t admit(struct exchange *exchange, const struct incoming *in)
{
    if (!link_has_room(exchange->link)) {
        return ACK_NO_BUFFER;
    }
    if (in->header.type == FRAME_DATA) {
        if ((int8_t)(exchange->limits[in->header.priority] - exchange->admitted) <= 0) {
            uint8_t refusal = exchange->refusals[in->header.priority];
            return refusal > ACK_NO_BUFFER ? refusal : ACK_NO_BUFFER;
        }
        exchange->admitted++;
    }
    report_received(exchange->link, exchange->asn, in);
    return ACK_SUCCESS;
}

static void acknowledge(struct exchange *exchange, const struct incoming *in, uint8_t code, int32_t adjustment)
{
    uint8_t payload[ACK_PAYLOAD_LENGTH] = {code};
    write_integer(payload + 1, 2, (uint16_t)adjustment);
    exchange->step = STEP_ACKNOWLEDGING;
    begin_header(exchange, in->header.source, in->header.priority, FRAME_ACK);
    exchange->outgoing.uses_network_key = in->header.uses_network_key;
    exchange->outgoing.payload_length = sizeof payload;
    transmit(exchange, payload, in->reception->start + air_time(in->reception->length) + TS_TX_ACK_DELAY, 0);
}

static void on_frame(struct exchange *exchange, const struct incoming *in)
{
    const struct header *header = &in->header;
    if (header->type == FRAME_ACK || !is_of_this_slot(exchange, header) || !has_acceptable_key(exchange, header)
        || !verify(exchange, in, exchange->asn)) {
        return;
    }

    int64_t expected = slot_clock_start_of(exchange->clock, exchange->asn) + TS_TX_OFFSET;
    int32_t lateness = (int32_t)(in->reception->start - expected);
    if (is_time_source(exchange, header->source)) {
        slot_clock_correct(exchange->clock, exchange->asn, lateness);
    }

    bool unicast = is_for_this_device(&exchange->settings, header);
    uint8_t code = ACK_SUCCESS;
    if (header->type == FRAME_ADVERTISE && exchange->searching) {
        report_advertisement(exchange->link, in);
    } else if (unicast
               || (frame_is_broadcast(header) && (header->type == FRAME_DATA || header->type == FRAME_DISCONNECT))) {
        code = admit(exchange, in);
    } else {
        report_heard(exchange, in);
    }
    if (unicast) {
        acknowledge(exchange, in, code, -lateness);
    }
}

static void on_frame_while_searching(struct exchange *exchange, const struct incoming *in)
{
    uint16_t wanted = exchange->settings.network_id;
    if (in->header.type == FRAME_ADVERTISE && !in->header.uses_network_key && in->header.payload_length >= ASN_LENGTH
        && (wanted == ANY_NETWORK || wanted == in->header.network_id) && verify(exchange, in, read_asn(in->payload))) {
        report_advertisement(exchange->link, in);
    }
}

void exchange_on_received(struct exchange *exchange, const struct reception *reception)
{
    struct incoming in = {.reception = reception};
    if (!reception->crc_ok || !frame_parse(&in.header, reception->frame, reception->length)) {
        struct radio_counters *counters = &exchange->radio->counters;
        ++*(reception->crc_ok ? &counters->malformed : &counters->crc_errors);
        exchange_on_silence(exchange);
        return;
    }

    in.payload = reception->frame + frame_payload_offset(&in.header);
    if (exchange->step == STEP_AWAITING_ACK) {
        on_ack(exchange, &in);
    } else if (exchange->step == STEP_SEARCHING) {
        on_frame_while_searching(exchange, &in);
    } else {
        on_frame(exchange, &in);
    }
}
