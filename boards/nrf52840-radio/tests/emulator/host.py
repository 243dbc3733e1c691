"""The two worlds around the module, written from ../../protocol.md and sharing no code with it: host and air."""
import struct
import zlib

from cryptography.hazmat.primitives.ciphers.aead import AESCCM

from peripherals import Uarte

RECORDS, OPEN, OPENED, CLOSED = range(4)
RECEIVED, ADVERTISED, HEARD, SENT, STATUS, TEST_DONE = range(0x81, 0x87)
TRANSMIT, RECEIVE, SHARED = 1, 2, 4
BROADCAST = 0xFFFF

NETWORK = 1229
NETWORK_KEY = bytes(range(0x40, 0x50))
WELL_KNOWN_KEY = b"www.hartcomm.org"
DATA, ACK, ADVERTISE, KEYED = 0x37, 0x30, 0x31, 0x08


def dlpdu(asn, source, destination, specifier, payload):
    """A frame with its MIC from OpenSSL's AES-CCM. An address above 16 bits is a long one."""
    long_source, long_destination = source > 0xFFFF, destination > 0xFFFF
    frame = (struct.pack("<BBBH", 0x41, 0x88 | 0x40 * long_source | 0x04 * long_destination, asn % 256, NETWORK)
             + destination.to_bytes(8 if long_destination else 2, "little")
             + source.to_bytes(8 if long_source else 2, "little") + bytes([specifier]) + payload)
    cipher = AESCCM(NETWORK_KEY if specifier & KEYED else WELL_KNOWN_KEY, tag_length=4)
    return frame + cipher.encrypt(asn.to_bytes(5, "big") + source.to_bytes(8, "big"), b"", frame)


def record(kind, body=b""):
    return bytes([kind, len(body)]) + body


def configure(nickname, power=0, cca=0):
    return record(0x01, struct.pack(">HHQHbBBH", NETWORK, nickname, 0x001B1E0102030405, 0x7FFF, power, cca, 0, 0))


def search(channel_map):
    return record(0x03, struct.pack(">HHBI", channel_map, 1000, 1, 0))


def cell(index, period, slot, options, peer, offset=0, superframe=0, link_type=0):
    body = struct.pack(">HHHBBBH", index, period, slot, offset, link_type << 4 | options, superframe, peer)
    return record(0x06, body)


def arm(tag, payload, peers=(), rank=0, flags=0):
    """A Data frame for the peers, or with none a broadcast for the open normal cells."""
    fixed = struct.pack(">HBBIBBBHB", tag, DATA, rank, 0, flags, 0 if peers else 1, 0, 0, len(peers))
    return record(0x09, fixed + struct.pack(f">{len(peers)}HH", *peers, BROADCAST) + payload)


def message(control, payload):
    header = struct.pack(">BBH", 0xA5, control, len(payload))
    checked = header + bytes([0xFF ^ header[1] ^ header[2] ^ header[3]]) + payload
    return checked + struct.pack(">I", zlib.crc32(checked))


class Host:
    """Answers at once and never repeats a message, so that a byte lost by the module fails the test."""

    def __init__(self, chip):
        self.chip = chip
        self.controls = []  # The time, kind and payload of each Opened and Closed.
        self.records = []
        self.on_idle = lambda: None
        self._waiting = []
        self._bytes = b""
        self._line_free_at = self._sequence = self._expected = 0
        self._in_flight = False
        chip.line = self._receive

    @property
    def idle(self):
        return not self._in_flight and not self._waiting

    def bodies(self, kind):
        return [body for found, body in self.records if found == kind]

    def write(self, data):
        self._line_free_at = max(self._line_free_at, self.chip.now)
        for byte in data:
            self._line_free_at += Uarte.BYTE_TIME
            self.chip.at(self._line_free_at, lambda byte=byte: self.chip.uart.arrive(byte))

    def open(self):
        self._sequence = self._expected = 0
        self._in_flight = False
        self.write(message(OPEN << 4, bytes([1, 0x5A])))

    def send(self, *records):
        self._waiting += records
        self._flush(False)

    def _flush(self, acknowledge):
        payload = b""
        while not self._in_flight and self._waiting and len(payload) + len(self._waiting[0]) <= 256:
            payload += self._waiting.pop(0)
        if payload or acknowledge:
            self._in_flight |= bool(payload)
            self.write(message(self._expected << 1 | self._sequence, payload))

    def _receive(self, data):
        self._bytes += data
        while len(self._bytes) >= 9 and len(self._bytes) >= (length := 9 + int.from_bytes(self._bytes[2:4], "big")):
            whole, self._bytes = self._bytes[:length], self._bytes[length:]
            control, payload = whole[1], whole[5:-4]
            assert whole == message(control, payload), f"Damaged message {whole.hex()}"
            if control >> 4 == RECORDS:
                self._on_records(control, payload)
            else:
                self.controls.append((self.chip.now, control >> 4, payload))

    def _on_records(self, control, payload):
        if self._in_flight and control >> 1 != self._sequence:
            self._in_flight, self._sequence = False, self._sequence ^ 1
        if payload and control & 1 == self._expected:
            self._expected ^= 1
            at = 0
            while at < len(payload):
                self.records.append((payload[at], payload[at + 2:at + 2 + payload[at + 1]]))
                at += 2 + payload[at + 1]
        self._flush(bool(payload))
        if self.idle:
            self.on_idle()


class SleepingHost(Host):
    """Sleeps whenever the wake lines allow. A byte that reaches it asleep fails the test."""
    AWAKE, WAKE = 28, 29
    WAKING, MODULE_START, LOOKING = 1000, 2000, 100

    def __init__(self, chip):
        super().__init__(chip)
        self.wakings = 0
        self._awake_since = self._line_high_since = None
        chip.on_pin = self._on_pin
        self.wake()

    def write(self, data):
        self.wake()
        self._line_free_at = max(self._line_free_at, self._line_high_since + self.MODULE_START)
        super().write(data)
        self.chip.at(self._line_free_at + 1, self._try_to_sleep)

    def _receive(self, data):
        began = self.chip.now - len(data) * Uarte.BYTE_TIME
        assert self._awake_since is not None and self._awake_since <= began, "The module sent to a sleeping host"
        assert self.chip.gpio.output(self.WAKE), "The module sent with WAKE low"
        super()._receive(data)

    def _on_pin(self, pin, level):
        if pin == self.WAKE and level:
            self.chip.at(self.chip.now + self.WAKING, lambda: self.chip.gpio.output(self.WAKE) and self.wake())
        elif pin == self.WAKE:
            self.chip.at(self.chip.now + self.LOOKING, self._try_to_sleep)

    def wake(self):
        """The host then stays awake until a message has crossed."""
        if self._awake_since is None:
            self._awake_since = self.chip.now
            self.wakings += 1
        if self._line_high_since is None:
            self._line_high_since = self.chip.now
            self.chip.drive(self.AWAKE, 1)

    def _try_to_sleep(self):
        if self.chip.now >= self._line_free_at and self._line_high_since is not None:
            self._line_high_since = None
            self.chip.drive(self.AWAKE, 0)
            self.chip.at(self.chip.now + self.LOOKING, self._look)

    def _look(self):
        if self.chip.gpio.output(self.WAKE) != 0:
            self.wake()
        elif self._line_high_since is None:
            self._awake_since = None
