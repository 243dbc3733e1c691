// The module's end of the radio link. Its outbox holds what happened until the host has acknowledged it.
#ifndef LINK_H
#define LINK_H

#include "message.h"
#include "port.h"
#include "records.h"

#define OUTBOX_CAPACITY 4096u

struct link {
    const struct port *port;
    bool open;
    bool owes_acknowledgement;
    uint8_t bits;        // The sequence bits, as they stand in a control byte.
    int64_t send_at;     // When the message in flight is next repeated.
    int64_t announce_at; // When Closed is.
    struct decoder decoder;

    size_t in_flight; // The payload length of the message below, or zero.
    uint8_t message[MESSAGE_MAX_LENGTH];

    // A ring; the three positions only ever grow.
    uint32_t outbox_start;
    uint32_t outbox_end;
    uint32_t record_start;
    uint8_t outbox[OUTBOX_CAPACITY];
};

// Empties the link and answers an Open message.
void link_open(struct link *link, uint8_t version, uint8_t token);

// Takes in a Records message. Returns true if it holds records that have not been seen before.
bool link_accept(struct link *link, const struct message *message);

// Sends whatever is due, and returns the next deadline.
int64_t link_poll(struct link *link, int64_t now);

// Whether a record may be added, leaving room for one that cannot wait.
bool link_has_room(const struct link *link);

// Whether a record that cannot wait may be added: the outcome of something that has begun.
bool link_has_reserve(const struct link *link);

void link_begin_record(struct link *link, enum record_type type);
void link_put(struct link *link, size_t size, int64_t value);
void link_put_bytes(struct link *link, const uint8_t *bytes, size_t count);
void link_end_record(struct link *link);

#endif
