#include "fuzz.h"

#include "engine.h"
#include "software_aes.h"

#include <assert.h>
#include <stdlib.h>

enum {
    NETWORK = 1229,
    OWN_NICKNAME = 2,
    PARENT = 1,
};

struct reach reach;

static struct engine engine;

// The script, the board and the host.
static struct {
    const uint8_t *script;
    size_t left;

    int64_t now;
    int64_t wake;
    enum {
        IDLE,
        TRANSMITTING,
        LISTENING,
        CARRIER
    } operation;
    int64_t from;
    int64_t until;
    bool data_arrived;

    bool opened;
    unsigned sequence;
    unsigned expected;
    unsigned long acknowledged;
    unsigned long delivered;
} world;

static uint8_t next_byte(void)
{
    if (world.left == 0) {
        return 0;
    }
    world.left--;
    return *world.script++;
}

static void next_bytes(uint8_t *bytes, size_t count)
{
    for (size_t at = 0; at < count; at++) {
        bytes[at] = next_byte();
    }
}

// In a block of its own, so that the sanitizer sees a read beyond either end.
static uint8_t *isolate(const uint8_t *bytes, size_t count)
{
    uint8_t *copy = malloc(count);
    assert(copy != NULL);
    return memcpy(copy, bytes, count);
}

static void begin(int64_t from, int64_t until, int channel)
{
    assert(world.operation == IDLE && from >= world.now && until > from && channel >= 0 && channel <= 15);
    world.from = from;
    world.until = until;
}

static void transmit(void *board, int64_t at, int channel, int power, int cca_mode, const uint8_t *frame, size_t length)
{
    (void)board, (void)power;
    assert(length <= FRAME_MAX_LENGTH && cca_mode >= 0 && cca_mode <= 3);
    begin(at, at + air_time(length), channel);
    world.operation = TRANSMITTING;
    if (world.data_arrived && frame[length - MIC_LENGTH - ACK_PAYLOAD_LENGTH] == 0) {
        world.acknowledged++;
        reach.acknowledgements++;
    }
}

static void listen(void *board, int64_t from, int64_t until, int channel)
{
    (void)board;
    begin(from, until, channel);
    world.operation = LISTENING;
}

static void carrier(void *board, int channel, int power, bool modulated)
{
    (void)board, (void)power, (void)modulated;
    begin(world.now, NEVER, channel);
    world.operation = CARRIER;
}

static void off(void *board)
{
    (void)board;
    world.operation = IDLE;
}

static void read_records(const uint8_t *record, size_t left)
{
    while (left > 0) {
        size_t length = RECORD_HEADER_LENGTH + (size_t)record[1];
        assert(length <= left && record[0] >= RECORD_RECEIVED && record[0] <= RECORD_TEST_DONE);
        reach.records[record[0] - RECORD_RECEIVED]++;
        world.delivered += record[0] == RECORD_RECEIVED && (record[8] & 7) == FRAME_DATA;
        if (record[0] == RECORD_SENT) {
            reach.outcomes[record[9] & ~SENT_ON_SHARED_CELL]++;
        }
        record += length;
        left -= length;
    }
}

static void write(void *board, const uint8_t *bytes, size_t length)
{
    (void)board;
    struct decoder decoder = {0};
    struct message message;
    size_t taken = decoder_feed(&decoder, bytes, length, 0);
    bool whole = decoder_next(&decoder, &message);
    assert(whole && taken == length && length == MESSAGE_OVERHEAD + message.length);
    if (message.control >> 4 == MESSAGE_OPENED) {
        world.opened = true;
        world.sequence = world.expected = 0;
        world.acknowledged = world.delivered = 0;
    } else if (message.control >> 4 == MESSAGE_RECORDS) {
        world.sequence = message.control >> 1 & 1;
        if (message.length > 0 && (message.control & 1) == world.expected) {
            world.expected ^= 1;
            read_records(message.payload, message.length);
        }
    }
}

static int temperature(void *board)
{
    (void)board;
    return -160;
}

static const struct port port = {transmit, listen, carrier, off, write, software_aes, temperature, NULL};

static void poll(void)
{
    world.wake = engine_poll(&engine, world.now);
    assert(world.wake > world.now);
    assert(engine.link.outbox_end - engine.link.outbox_start <= OUTBOX_CAPACITY);
}

static void send_bytes(const uint8_t *bytes, size_t count)
{
    uint8_t *copy = isolate(bytes, count);
    engine_on_link_bytes(&engine, copy, count, world.now);
    free(copy);
    poll();
}

// The damage is XORed into the byte at its own offset.
static void send_message(unsigned control, const uint8_t *payload, size_t length, uint8_t damage)
{
    uint8_t message[MESSAGE_MAX_LENGTH];
    memcpy(message + MESSAGE_HEADER_LENGTH, payload, length);
    size_t total = message_seal(message, control, length);
    message[damage % total] ^= damage;
    send_bytes(message, total);
}

static void send_records(const uint8_t *records, size_t length)
{
    send_message(world.expected << 1 | world.sequence, records, length, 0);
}

// Small numbers make nicknames, periods and tags meet, which random ones hardly ever would.
static void send_any_record(bool small)
{
    static const uint8_t usual_lengths[16] = {0, 19, 21, 9, 9, 5, 11, 4, 8, 26, 2, 3, 0, 12, 4, 0};
    uint8_t choice = next_byte(), record[MESSAGE_MAX_PAYLOAD] = {choice & 15, usual_lengths[choice & 15]};
    if (choice >= 0xC0) {
        record[1] = next_byte() % (MESSAGE_MAX_PAYLOAD - 1);
    }
    for (size_t at = 0; at < record[1]; at++) {
        uint8_t value = next_byte();
        record[RECORD_HEADER_LENGTH + at] = !small ? value : value < 0x80 ? 0 : value & 3;
    }
    send_records(record, RECORD_HEADER_LENGTH + (size_t)record[1]);
}

static void arm_frame(void)
{
    uint8_t record[RECORD_HEADER_LENGTH + 24 + FRAME_MAX_PAYLOAD] = {RECORD_ARM};
    record[1] = (uint8_t)(24 + next_byte() % FRAME_MAX_PAYLOAD);
    next_bytes(record + 2, 11);
    record[3] %= MAX_ARMED_FRAMES;
    record[14] = next_byte() & 7;
    record[15] = next_byte() & 1;
    memcpy(record + 16, next_byte() & 1 ? (uint8_t[]){0, PARENT} : (uint8_t[]){0xFF, 0xFF}, 2);
    send_records(record, RECORD_HEADER_LENGTH + (size_t)record[1]);
}

// A frame that the engine should find authentic, unless the script says otherwise.
static size_t make_frame(uint8_t *frame)
{
    static const uint8_t types[] = {FRAME_DATA, FRAME_ADVERTISE, FRAME_KEEP_ALIVE, FRAME_DISCONNECT};
    const struct exchange *exchange = &engine.exchange;
    const struct settings *own = &exchange->settings;
    uint8_t shape = next_byte(), kind = next_byte(), payload[FRAME_MAX_PAYLOAD] = {0};
    bool to_long = (shape & 0x07) == 1, from_long = (shape & 0x38) == 8;
    struct header header = {
        .destination = {to_long     ? own->long_address
                        : shape & 4 ? NICKNAME_BROADCAST
                                    : own->nickname,
                        to_long},
        .source = {PARENT + (shape >> 7), from_long},
        .network_id = own->network_id,
        .sequence = (uint8_t)exchange->asn,
        .priority = kind >> 4 & 3,
        .type = exchange->step == STEP_AWAITING_ACK && (kind & 0x0C) ? FRAME_ACK : types[kind & 3],
    };
    header.uses_network_key = security_uses_network_key(&engine.security, &header) != (kind >= 0xF0);
    size_t room = FRAME_MAX_LENGTH - MIC_LENGTH - frame_payload_offset(&header);
    header.payload_length = (uint8_t)(next_byte() % (room + 1));
    next_bytes(payload, ASN_LENGTH);
    payload[0] = payload[0] & 1 ? payload[0] : 0;
    frame_emit(&header, payload, frame);
    int64_t asn = exchange->step == STEP_SEARCHING ? read_asn(payload) : exchange->asn;
    return security_sign(&engine.security, &header, frame, asn);
}

static void receive(uint8_t how)
{
    uint8_t frame[FRAME_MAX_LENGTH];
    size_t length = make_frame(frame);
    if (how >= 0xF0) {
        length = next_byte() % sizeof frame;
        next_bytes(frame, length);
    } else if (how >= 0xE0) {
        length = next_byte() % length;
    } else if (how >= 0xC0) {
        size_t at = next_byte() % length;
        frame[at] ^= next_byte();
    }

    int64_t start = world.from + earlier(world.until - world.from, SLOT) * next_byte() / 255;
    uint8_t *copy = isolate(frame, length);
    struct header header;
    world.data_arrived = frame_parse(&header, frame, length) && header.type == FRAME_DATA;
    world.now = later(world.now, start + air_time(length));
    engine_on_received(&engine, &(struct reception){copy, length, how % 16 != 15, start, -how / 2}, world.now);
    world.data_arrived = false;
    free(copy);
}

// Lets the radio's operation end, or else time pass until the engine's deadline.
static void step(void)
{
    uint8_t how = next_byte();
    bool listening = world.operation == LISTENING;
    if (!listening && world.operation != TRANSMITTING) {
        world.now = earlier(world.wake, world.now + SECOND);
        poll();
        return;
    }

    world.operation = IDLE;
    if (listening && how >= 0x30) {
        receive(how);
    } else if (listening) {
        world.now = later(world.now, world.until);
        engine_on_silence(&engine, world.now);
    } else {
        world.now = later(world.now, world.until);
        engine_on_transmitted(&engine, how >= 0xE0, world.now);
    }
    poll();
}

static void open_link(void)
{
    // The pause discards whatever the script left half sent.
    world.now += 21 * MILLISECOND;
    world.opened = false;
    send_message(MESSAGE_OPEN << 4, (uint8_t[]){LINK_VERSION, 7}, 2, 0);
    assert(world.opened && world.operation == IDLE);
}

static void set_up(bool with_clock)
{
    // clang-format off
    static const uint8_t tables[] = {
        RECORD_CONFIGURE, 19, NETWORK >> 8, NETWORK & 0xFF, 0, OWN_NICKNAME, 1, 2, 3, 4, 5, 6, 7, 8,
            0x7F, 0xFF, 0, 0, 0, 0, 9,
        RECORD_NETWORK_KEY, 21, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 0, 0, 0, 0, 0,
        RECORD_TIME_SOURCES, 2, 0, PARENT,
        RECORD_ADMISSION, 8, 5, 100, 100, 127, 62, 61, 63, 61,
        RECORD_CELL, 11, 0, 0, 0, 2, 0, 0, 0, CELL_TRANSMIT, 0, 0, PARENT,
        RECORD_CELL, 11, 0, 1, 0, 3, 0, 1, 5, 0x37, 1, 0xFF, 0xFF,
        RECORD_CELL, 11, 0, 2, 0, 1, 0, 0, 9, CELL_RECEIVE, 2, 0, 3,
    };
    // clang-format on
    open_link();
    send_records(tables, sizeof tables);
    if (with_clock) {
        send_records((uint8_t[]){RECORD_START_NETWORK, 5, 0, 0xFF, 0xFF, 0xFF, 0xF0}, 7);
    }
}

static void act(uint8_t action)
{
    uint8_t bytes[MESSAGE_MAX_PAYLOAD], count = action < 3 ? next_byte() : 0;
    next_bytes(bytes, count);
    if (action == 0) {
        send_bytes(bytes, count);
    } else if (action < 3) {
        uint8_t control = next_byte() & 0x33;
        send_message(control, bytes, count, action == 1 ? next_byte() : 0);
    } else if (action < 8) {
        send_any_record(action > 4);
    } else if (action < 10) {
        arm_frame();
    } else if (action == 10 && world.operation == IDLE) {
        world.now += (int64_t)1 << next_byte() % 24;
        poll();
    } else {
        step();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    memset(&world, 0, sizeof world);
    world.script = data;
    world.left = size;
    engine_init(&engine, &port);
    poll();

    // A deaf host sends nothing, so the outbox fills.
    uint8_t mode = next_byte();
    set_up(mode & 1);
    while (world.left > 0) {
        uint8_t action = next_byte() % 32;
        act((mode & 7) == 7 && world.left < size - size / 8 ? UINT8_MAX : action);
    }

    // Every frame that was acknowledged on the air reaches the host.
    world.now += 21 * MILLISECOND;
    for (size_t round = 0; round < 2 * OUTBOX_CAPACITY / MESSAGE_MAX_PAYLOAD + 2; round++) {
        send_records(data, 0);
    }
    assert(world.delivered >= world.acknowledged);

    // And whatever it went through, the engine starts afresh.
    set_up(true);
    assert(world.operation == LISTENING && world.from == world.now + TS_RX_OFFSET);
    return 0;
}
