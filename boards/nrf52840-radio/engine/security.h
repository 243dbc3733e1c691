// The data-link keys, and the MICs made and checked with them.
#ifndef SECURITY_H
#define SECURITY_H

#include "frame.h"
#include "port.h"

#define KEY_LENGTH 16

struct security {
    const struct port *port;
    bool has_network_key;
    uint8_t network_key[KEY_LENGTH];
    uint8_t pending_key[KEY_LENGTH];
    int64_t pending_from;
};

// Wipes the keys too.
void security_init(struct security *security, const struct port *port);

// Sets the network key now if from_asn is zero, and otherwise the one to follow it.
void security_set_key(struct security *security, const uint8_t *key, int64_t from_asn);

void security_begin_slot(struct security *security, int64_t asn);

// Which key a frame goes under, unless it is an ACK.
bool security_uses_network_key(const struct security *security, const struct header *header);

// Appends the MIC and returns the frame's length.
size_t security_sign(const struct security *security, const struct header *header, uint8_t *frame, int64_t asn);

bool security_verify(const struct security *security, const struct header *header, const uint8_t *frame, int64_t asn);

#endif
