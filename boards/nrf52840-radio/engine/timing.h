// The moments of a slot in microseconds, and arithmetic on times and slot numbers.
#ifndef TIMING_H
#define TIMING_H

#include "bytes.h"

#define NEVER INT64_MAX
#define ASN_LENGTH 5

enum {
    MILLISECOND = 1000,
    SECOND = 1000 * MILLISECOND,
    SLOT = 10 * MILLISECOND,

    TS_CCA_OFFSET = 1800,   // Slot start to the clear-channel assessment.
    TS_TX_OFFSET = 2120,    // Slot start to the frame.
    TS_RX_OFFSET = 1120,    // Slot start to receiver on.
    TS_RX_WAIT = 2200,      // How long the receiver waits for a frame to begin.
    TS_TX_ACK_DELAY = 1000, // End of a frame to its ACK.
    TS_RX_ACK_DELAY = 800,  // End of a frame to listening for its ACK.
    TS_ACK_WAIT = 400,      // How long the sender waits for the ACK to begin.

    BYTE_TIME = 32,
    PHY_HEADER_LENGTH = 6, // Preamble, start delimiter and length.
    AIR_CRC_LENGTH = 2,
};

// Time on the air of a frame whose length is given without its CRC.
static inline int32_t air_time(size_t length)
{
    return (int32_t)(PHY_HEADER_LENGTH + length + AIR_CRC_LENGTH) * BYTE_TIME;
}

static inline int64_t earlier(int64_t first, int64_t second)
{
    return first < second ? first : second;
}

static inline int64_t later(int64_t first, int64_t second)
{
    return first > second ? first : second;
}

static inline int64_t clamp(int64_t value, int64_t least, int64_t most)
{
    return earlier(later(value, least), most);
}

static inline int64_t read_asn(const uint8_t *bytes)
{
    return (int64_t)read_integer(bytes, ASN_LENGTH);
}

// For slot numbers below 2^48. Two hardware divisions cost a tenth of one 64-bit division in software.
static inline uint32_t asn_modulo(int64_t asn, uint16_t divisor)
{
    return (((uint32_t)(asn >> 16) % divisor) << 16 | (uint16_t)asn) % divisor;
}

#endif
