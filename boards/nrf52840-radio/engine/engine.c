#include "engine.h"

#include "hopping.h"

// A slot is given up if the engine wakes later than this, since the radio could no longer be ready in time.
#define LATEST_WAKE (TS_RX_OFFSET - RADIO_LEAD)

static void forget_everything(struct engine *engine, int64_t now)
{
    metered_abort(&engine->radio, now);
    engine->tester.running = false;
    engine->search.channel_map = 0;
    schedule_clear(&engine->schedule);
    security_init(&engine->security, engine->radio.port);
    exchange_clear(&engine->exchange);
    engine->synchronised = engine->status_wanted = false;
}

void engine_init(struct engine *engine, const struct port *port)
{
    memset(engine, 0, sizeof *engine);
    engine->radio.port = engine->link.port = port;
    engine->exchange.radio = engine->tester.radio = &engine->radio;
    engine->exchange.link = engine->tester.link = &engine->link;
    engine->exchange.clock = &engine->clock;
    engine->exchange.schedule = &engine->schedule;
    engine->exchange.security = &engine->security;
    forget_everything(engine, 0);
}

static void set_clock(struct engine *engine, int64_t asn, int64_t slot_start, int64_t now)
{
    metered_abort(&engine->radio, now);
    slot_clock_set(&engine->clock, asn, slot_start);
    schedule_rewind(&engine->schedule);
    engine->synchronised = true;
    engine->planned = false;
    engine->first_free_slot = engine->rest_until = 0;
}

static bool start_search(struct engine *engine, const uint8_t *body, int64_t now)
{
    if (!search_load(&engine->search, body, now)) {
        return false;
    }
    if (!engine->synchronised) {
        metered_abort(&engine->radio, now);
    }
    engine->planned = false;
    return true;
}

static bool is_long_enough(uint8_t type, size_t length)
{
    static const uint8_t least[] = {
        [RECORD_CONFIGURE] = CONFIGURE_RECORD_LENGTH,
        [RECORD_NETWORK_KEY] = KEY_LENGTH + ASN_LENGTH,
        [RECORD_SEARCH] = SEARCH_RECORD_LENGTH,
        [RECORD_SYNCHRONISE] = ASN_LENGTH + 4,
        [RECORD_START_NETWORK] = ASN_LENGTH,
        [RECORD_CELL] = CELL_RECORD_LENGTH,
        [RECORD_ADMISSION] = ADMISSION_RECORD_LENGTH,
        [RECORD_ARM] = ARM_FIXED_LENGTH,
        [RECORD_CANCEL] = 2,
        [RECORD_BACK_OFF] = 3,
    };
    return type >= sizeof least || length >= least[type];
}

// Returns false if the record is unknown, out of range or out of place.
static bool obey(struct engine *engine, uint8_t type, const uint8_t *body, size_t length, int64_t now)
{
    bool testing = engine->tester.running, idle = !engine->synchronised && !search_is_on(&engine->search);
    switch (type) {
    case RECORD_CONFIGURE:
        return exchange_configure(&engine->exchange, body);
    case RECORD_NETWORK_KEY:
        security_set_key(&engine->security, body, read_asn(body + KEY_LENGTH));
        return true;
    case RECORD_SEARCH:
        return !testing && start_search(engine, body, now);
    case RECORD_SYNCHRONISE:
        if (!testing) {
            uint32_t age = (uint32_t)now - read32(body + ASN_LENGTH);
            set_clock(engine, read_asn(body), now - age - TS_TX_OFFSET, now);
        }
        return !testing;
    case RECORD_START_NETWORK:
        if (!testing) {
            set_clock(engine, read_asn(body), now, now);
        }
        return !testing;
    case RECORD_CELL:
        engine->planned = false;
        return schedule_set_cell(&engine->schedule, body);
    case RECORD_TIME_SOURCES:
        if (length > 2 * MAX_TIME_SOURCES) {
            return false;
        }
        exchange_set_time_sources(&engine->exchange, body, length / 2);
        return true;
    case RECORD_ADMISSION:
        exchange_set_admission(&engine->exchange, body);
        return true;
    case RECORD_ARM:
        engine->planned = false;
        return schedule_arm(&engine->schedule, body, length);
    case RECORD_CANCEL:
        schedule_cancel(&engine->schedule, read16(body));
        return true;
    case RECORD_BACK_OFF:
        schedule_back_off(&engine->schedule, read16(body), body[2]);
        return true;
    case RECORD_READ_STATUS:
        engine->status_wanted = true;
        return true;
    case RECORD_TEST_TRANSMIT:
        return idle && tester_start_transmitting(&engine->tester, body, length, now);
    case RECORD_TEST_RECEIVE:
        return idle && tester_start_receiving(&engine->tester, body, length, now);
    default:
        return false;
    }
}

static void obey_records(struct engine *engine, const uint8_t *record, size_t left, int64_t now)
{
    while (left >= RECORD_HEADER_LENGTH && record[1] <= left - RECORD_HEADER_LENGTH) {
        size_t length = record[1];
        if (!is_long_enough(record[0], length)
            || !obey(engine, record[0], record + RECORD_HEADER_LENGTH, length, now)) {
            engine->link.decoder.errors++;
        }
        record += RECORD_HEADER_LENGTH + length;
        left -= RECORD_HEADER_LENGTH + length;
    }
    engine->link.decoder.errors += left > 0;
}

void engine_on_link_bytes(struct engine *engine, const uint8_t *bytes, size_t count, int64_t now)
{
    struct link *link = &engine->link;
    for (size_t at = 0; at < count;) {
        at += decoder_feed(&link->decoder, bytes + at, count - at, now);
        for (struct message message; decoder_next(&link->decoder, &message);) {
            unsigned kind = message.control >> 4;
            if (kind == MESSAGE_OPEN && message.length >= 2) {
                forget_everything(engine, now);
                link_open(link, message.payload[0], message.payload[1]);
            } else if (kind == MESSAGE_RECORDS && link->open && link_accept(link, &message)) {
                obey_records(engine, message.payload, message.length, now);
            }
        }
    }
}

void engine_on_transmitted(struct engine *engine, bool channel_busy, int64_t now)
{
    metered_finish(&engine->radio, now);
    if (engine->tester.running) {
        tester_on_transmitted(&engine->tester, now);
    } else {
        exchange_on_transmitted(&engine->exchange, channel_busy);
    }
}

void engine_on_received(struct engine *engine, const struct reception *reception, int64_t now)
{
    metered_finish(&engine->radio, now);
    if (engine->tester.running) {
        tester_on_received(&engine->tester, reception->frame, reception->length, reception->crc_ok, now);
    } else {
        exchange_on_received(&engine->exchange, reception);
    }
}

void engine_on_silence(struct engine *engine, int64_t now)
{
    metered_finish(&engine->radio, now);
    if (engine->tester.running) {
        tester_on_silence(&engine->tester, now);
    } else {
        exchange_on_silence(&engine->exchange);
    }
}

static void begin_slot(struct engine *engine, int64_t asn)
{
    struct exchange *exchange = &engine->exchange;
    bool searching = search_is_on(&engine->search);
    security_begin_slot(&engine->security, asn);
    struct choice choice =
        schedule_choose(&engine->schedule, asn, asn >= engine->rest_until && link_has_room(&engine->link));
    if (choice.frame != NULL) {
        if (exchange_send(exchange, asn, &choice.cell, choice.frame)) {
            engine->rest_until = asn + 1 + exchange->settings.rest_slots;
        }
    } else if (choice.cell.period != 0) {
        int channel = hop(exchange->settings.channel_map, asn + choice.cell.channel_offset);
        exchange_listen(exchange, asn, &choice.cell, channel, searching);
    } else if (searching) {
        exchange_listen(exchange, asn, &choice.cell, search_channel_in(&engine->search, asn), true);
    }
}

static int64_t run_slots(struct engine *engine, int64_t now)
{
    while (!engine->radio.busy) {
        if (!engine->planned) {
            int64_t from = later(engine->first_free_slot, slot_clock_first_from(&engine->clock, now - LATEST_WAKE));
            engine->next_slot = schedule_plan(&engine->schedule, from, search_is_on(&engine->search));
            engine->planned = true;
        }

        int64_t start = engine->next_slot == NEVER ? NEVER : slot_clock_start_of(&engine->clock, engine->next_slot);
        if (now < start) {
            return start;
        }
        engine->planned = false;
        engine->first_free_slot = engine->next_slot + 1;
        if (now - start <= LATEST_WAKE) {
            begin_slot(engine, engine->next_slot);
        }
    }
    return NEVER;
}

static int64_t run_search(struct engine *engine, int64_t now)
{
    if (!search_is_on(&engine->search)) {
        return NEVER;
    }
    struct window window = search_next_window(&engine->search, now + RADIO_LEAD);
    if (window.from > now + RADIO_LEAD) {
        return window.from - RADIO_LEAD;
    }
    exchange_search(&engine->exchange, window);
    return NEVER;
}

static void put_count(struct link *link, uint32_t count)
{
    link_put(link, 2, count < UINT16_MAX ? count : UINT16_MAX);
}

static void report_status(struct engine *engine, int64_t now)
{
    int64_t asn = 0, offset = 0;
    if (engine->synchronised) {
        asn = later(0, slot_clock_first_from(&engine->clock, now + 1) - 1);
        offset = clamp(now - slot_clock_start_of(&engine->clock, asn), 0, SLOT - 1);
    }

    struct link *link = &engine->link;
    struct radio_counters *counters = &engine->radio.counters;
    link_begin_record(link, RECORD_STATUS);
    link_put(link, 1, engine->synchronised);
    link_put(link, ASN_LENGTH, asn);
    link_put(link, 2, offset);
    link_put(link, 4, engine->synchronised ? engine->clock.drift : 0);
    link_put(link, 2, link->port->temperature(link->port->board));
    link_put(link, 5, counters->transmit_time);
    link_put(link, 5, counters->receive_time);
    put_count(link, counters->crc_errors);
    put_count(link, counters->mic_errors);
    put_count(link, counters->malformed);
    put_count(link, link->decoder.errors);
    put_count(link, engine->tester.good);
    put_count(link, engine->tester.failed);
    link_end_record(link);
    *counters = (struct radio_counters){0};
    link->decoder.errors = 0;
    engine->status_wanted = false;
}

int64_t engine_poll(struct engine *engine, int64_t now)
{
    int64_t wake = NEVER;
    if (!engine->radio.busy) {
        wake = engine->synchronised ? run_slots(engine, now) : run_search(engine, now);
    }
    if (engine->status_wanted && link_has_room(&engine->link)) {
        report_status(engine, now);
    }
    return earlier(wake, link_poll(&engine->link, now));
}
