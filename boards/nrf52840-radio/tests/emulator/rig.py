"""What the tests of the images share: a module with its host, and the figures that they print."""
import struct
import unittest
from pathlib import Path

from chip import Chip
from host import (ACK, ADVERTISE, ADVERTISED, BROADCAST, DATA, KEYED, NETWORK_KEY, OPENED, Host, configure, dlpdu,
                  record, search)
from peripherals import Uicr
from radio import Burst

BUILD = Path(__file__).resolve().parents[2] / "build"
SLOT, TX_OFFSET, RX_OFFSET, RX_WAIT, CCA_OFFSET, ACK_DELAY = 10_000, 2120, 1120, 2200, 1800, 1000
MOTE, PARENT, JOINER = 2, 1, 0x00170D000032D368
FIRST_ASN = 0x12_3456_7800
LONGEST = bytes(range(111))
REPEAT = 0x04
PROGRAMMED = {Uicr.PSELRESET: 18, Uicr.PSELRESET + 4: 18}

figures = {}


def note(name, value):
    figures[name] = min(value, figures.get(name, value))


def print_figures():
    print("", *(f"{name}: {value:.0f}" for name, value in sorted(figures.items())), sep="\n")
    figures.clear()


class ModuleTest(unittest.TestCase):
    host_kind = Host
    tolerance = 1.01  # In microseconds, for each moment on the air.

    def boot(self, board="dk", **chip):
        self.chip = Chip(BUILD / board / "radio.hex", **{"uicr": PROGRAMMED} | chip)
        self.host = self.host_kind(self.chip)
        self.wait(5000)

    def tearDown(self):
        note("Bytes of the 4096-byte stack never used", 4096 - self.chip.stack_used())
        self.assertLess(self.chip.stack_used(), 2048)

    def wait(self, time):
        self.chip.run_until(self.chip.now + time)

    def open(self):
        self.host.open()
        self.wait(6000)
        self.assertEqual((OPENED, bytes([1, 0x5A, 4, 0, 32])), self.host.controls[-1][1:])

    def tell(self, *records):
        self.host.send(*records)
        limit = self.chip.now + 20_000 + 1000 * len(records)
        while not self.host.idle:
            self.assertLess(self.chip.now, limit, "The module does not acknowledge")
            self.wait(500)

    def synchronise(self, *tables, chip=None, **settings):
        """The slot clock comes from an advertisement, so the test knows every slot's start without asking."""
        self.boot(**chip or {})
        self.open()
        admission = record(0x08, bytes([127] * 4 + [61] * 4))
        self.tell(configure(MOTE, **settings), record(0x02, NETWORK_KEY + bytes(5)), admission, *tables, search(1 << 4))
        self.origin = self.chip.now + 1000 - TX_OFFSET
        asn = FIRST_ASN.to_bytes(5, "big")
        self.radiate(Burst(self.origin + TX_OFFSET, 4, dlpdu(FIRST_ASN, PARENT, BROADCAST, ADVERTISE, asn + bytes(7))))
        self.wait(8000)
        advertised, = self.host.bodies(ADVERTISED)
        self.tell(search(0), record(0x04, asn + advertised[:4]))

    def start_of(self, asn):
        return self.origin + (asn - FIRST_ASN) * SLOT

    def asn_at(self, time):
        return FIRST_ASN + int((time - self.origin) // SLOT)

    def coming_slot(self):
        return self.asn_at(self.chip.now) + 2

    def radiate(self, burst):
        self.chip.at(burst.start, lambda: self.chip.radio.hear(burst))
        return burst

    def send_to_mote(self, asn, lateness=0, source=PARENT, specifier=DATA | KEYED, payload=LONGEST):
        frame = dlpdu(asn, source, MOTE, specifier, payload)
        return self.radiate(Burst(self.start_of(asn) + TX_OFFSET + lateness, asn % 15, frame))

    def assert_acknowledges(self, ack, burst, source=PARENT, specifier=ACK | KEYED):
        asn = self.asn_at(burst.start)
        adjustment = struct.unpack(">h", ack.frame[-6:-4])[0]
        self.assertAlmostEqual(self.start_of(asn) + TX_OFFSET - burst.start, adjustment, delta=self.tolerance)
        self.assertEqual(dlpdu(asn, MOTE, source, specifier, struct.pack(">Bh", 0, adjustment)), ack.frame)
        self.assertEqual(burst.channel, ack.channel)
        self.assertAlmostEqual(ACK_DELAY, ack.start - burst.end, delta=self.tolerance)

    def assert_in_slot(self, offset, time):
        self.assertAlmostEqual(offset, time - self.start_of(self.asn_at(time)), delta=self.tolerance)

    def keep_link_busy(self, *records):
        self.host.on_idle = lambda: self.host.send(*records)
        self.host.on_idle()
