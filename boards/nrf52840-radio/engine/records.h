// The records of the radio link, and their limits and flags (../protocol.md).
#ifndef RECORDS_H
#define RECORDS_H

enum {
    LINK_VERSION = 1,
    RECORD_HEADER_LENGTH = 2,

    MAX_CELLS = 1024,
    MAX_ARMED_FRAMES = 32,
    MAX_PEERS = 4,
    MAX_TIME_SOURCES = 8,
    MAX_TEST_STEPS = 10,

    ANY_NETWORK = 0xFFFF,
    RECEIVED_LONG_SOURCE = 0x01,
    RECEIVED_BROADCAST = 0x02,
    SENT_ON_SHARED_CELL = 0x80,
};

enum record_type {
    RECORD_CONFIGURE = 0x01,
    RECORD_NETWORK_KEY = 0x02,
    RECORD_SEARCH = 0x03,
    RECORD_SYNCHRONISE = 0x04,
    RECORD_START_NETWORK = 0x05,
    RECORD_CELL = 0x06,
    RECORD_TIME_SOURCES = 0x07,
    RECORD_ADMISSION = 0x08,
    RECORD_ARM = 0x09,
    RECORD_CANCEL = 0x0A,
    RECORD_BACK_OFF = 0x0B,
    RECORD_READ_STATUS = 0x0C,
    RECORD_TEST_TRANSMIT = 0x0D,
    RECORD_TEST_RECEIVE = 0x0E,

    RECORD_RECEIVED = 0x81,
    RECORD_ADVERTISED = 0x82,
    RECORD_HEARD = 0x83,
    RECORD_SENT = 0x84,
    RECORD_STATUS = 0x85,
    RECORD_TEST_DONE = 0x86,
};

enum arm_flag {
    ARM_LONG_DESTINATION = 0x01,
    ARM_STAMP_ASN = 0x02,
    ARM_REPEAT = 0x04,
    ARM_ANY_DEDICATED_CELL = 0x08,
    ARM_ONE_SUPERFRAME = 0x10,
};

// How one attempt to send an armed frame ended. The first three disarm it.
enum outcome {
    OUTCOME_ACKNOWLEDGED = 0,
    OUTCOME_BROADCAST = 1,
    OUTCOME_TOO_LONG = 2,
    OUTCOME_REFUSED = 3,
    OUTCOME_NO_ACK = 4,
    OUTCOME_CHANNEL_BUSY = 5,
};

#endif
