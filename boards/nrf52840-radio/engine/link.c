#include "link.h"

#include "timing.h"

enum {
    SEQUENCE_BIT = 0x01,
    EXPECTED_BIT = 0x02,
    OPENED_LENGTH = 5,
    LONGEST_RECORD = 136, // With its header.
    RETRY_INTERVAL = 40 * MILLISECOND,
    CLOSED_INTERVAL = 100 * MILLISECOND,
};

static void send(const struct link *link, uint8_t *buffer, unsigned control, size_t payload_length)
{
    link->port->write(link->port->board, buffer, message_seal(buffer, control, payload_length));
}

static uint8_t *outbox_at(struct link *link, uint32_t position)
{
    return &link->outbox[position % OUTBOX_CAPACITY];
}

static uint32_t outbox_room(const struct link *link)
{
    return OUTBOX_CAPACITY - (link->outbox_end - link->outbox_start);
}

void link_open(struct link *link, uint8_t version, uint8_t token)
{
    link->open = version == LINK_VERSION;
    link->owes_acknowledgement = false;
    link->bits = 0;
    link->in_flight = 0;
    link->outbox_start = link->outbox_end;

    uint8_t opened[MESSAGE_OVERHEAD + OPENED_LENGTH] = {
        [MESSAGE_HEADER_LENGTH] = LINK_VERSION, token, MAX_CELLS >> 8, MAX_CELLS & 0xFF, MAX_ARMED_FRAMES};
    send(link, opened, MESSAGE_OPENED << 4, OPENED_LENGTH);
}

static bool is_expected(unsigned sender_bits, unsigned receiver_bits)
{
    return ((sender_bits & SEQUENCE_BIT) != 0) == ((receiver_bits & EXPECTED_BIT) != 0);
}

bool link_accept(struct link *link, const struct message *message)
{
    if (link->in_flight > 0 && !is_expected(link->bits, message->control)) {
        link->bits ^= SEQUENCE_BIT;
        link->in_flight = 0;
    }
    if (message->length == 0) {
        return false;
    }

    link->owes_acknowledgement = true;
    if (!is_expected(message->control, link->bits)) {
        return false;
    }
    link->bits ^= EXPECTED_BIT;
    return true;
}

static void fill_message(struct link *link)
{
    uint32_t start = link->outbox_start, length = 0;
    while (start + length != link->outbox_end) {
        uint32_t record = RECORD_HEADER_LENGTH + (uint32_t)*outbox_at(link, start + length + 1);
        if (length + record > MESSAGE_MAX_PAYLOAD) {
            break;
        }
        length += record;
    }
    for (uint32_t at = 0; at < length; at++) {
        link->message[MESSAGE_HEADER_LENGTH + at] = *outbox_at(link, start + at);
    }
    link->outbox_start = start + length;
    link->in_flight = length;
}

int64_t link_poll(struct link *link, int64_t now)
{
    if (!link->open) {
        if (now >= link->announce_at) {
            uint8_t closed[MESSAGE_OVERHEAD + 1] = {[MESSAGE_HEADER_LENGTH] = LINK_VERSION};
            send(link, closed, MESSAGE_CLOSED << 4, 1);
            link->announce_at = now + CLOSED_INTERVAL;
        }
        return link->announce_at;
    }

    if (link->in_flight == 0) {
        fill_message(link);
        link->send_at = now;
    }
    if (link->in_flight > 0 && now >= link->send_at) {
        link->send_at = now + RETRY_INTERVAL;
        send(link, link->message, link->bits, link->in_flight);
    } else if (link->owes_acknowledgement) {
        uint8_t acknowledgement[MESSAGE_OVERHEAD] = {0};
        send(link, acknowledgement, link->bits, 0);
    }
    link->owes_acknowledgement = false;
    return link->in_flight > 0 ? link->send_at : NEVER;
}

bool link_has_room(const struct link *link)
{
    return outbox_room(link) >= 2 * LONGEST_RECORD;
}

bool link_has_reserve(const struct link *link)
{
    return outbox_room(link) >= LONGEST_RECORD;
}

void link_begin_record(struct link *link, enum record_type type)
{
    *outbox_at(link, link->outbox_end) = (uint8_t)type;
    link->outbox_end += RECORD_HEADER_LENGTH;
    link->record_start = link->outbox_end;
}

void link_put(struct link *link, size_t size, int64_t value)
{
    uint8_t bytes[sizeof value];
    write_integer(bytes, size, (uint64_t)value);
    link_put_bytes(link, bytes, size);
}

void link_put_bytes(struct link *link, const uint8_t *bytes, size_t count)
{
    uint32_t end = link->outbox_end;
    for (size_t at = 0; at < count; at++) {
        *outbox_at(link, end++) = bytes[at];
    }
    link->outbox_end = end;
}

void link_end_record(struct link *link)
{
    *outbox_at(link, link->record_start - 1) = (uint8_t)(link->outbox_end - link->record_start);
}
