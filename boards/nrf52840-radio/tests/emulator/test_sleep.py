"""Runs the DK's image with a host that sleeps, and prints what sleep costs."""
import random
import struct

from host import BROADCAST, RECEIVE, RECEIVED, SENT, STATUS, TRANSMIT, SleepingHost, arm, cell, record
from rig import LONGEST, PARENT, REPEAT, RX_OFFSET, SLOT, TX_OFFSET, ModuleTest, note, print_figures

SECOND = 1_000_000
TIME_SOURCE = record(0x07, struct.pack(">H", PARENT))

tearDownModule = print_figures


class SleepTest(ModuleTest):
    host_kind = SleepingHost
    tolerance = 2.5

    def tearDown(self):
        super().tearDown()
        self.assertEqual((0, 0), (self.chip.bytes_lost, self.chip.resets))

    def exchange(self, period, payload=b"time"):
        """Sends a frame on time in the next cell of this period, and returns the error that its ACK reports."""
        self.chip.sent.clear()
        burst = self.send_to_mote((self.coming_slot() // period + 1) * period, payload=payload)
        self.chip.run_until(burst.end + SLOT)
        ack, = self.chip.sent
        self.assertAlmostEqual(1000, ack.start - burst.end, delta=self.tolerance)
        return struct.unpack(">h", ack.frame[-6:-4])[0]


class ChargeTests(SleepTest):
    def measure(self, *tables):
        self.synchronise(*tables)
        self.wait(SECOND)
        self.chip.meter.restart()
        self.wait(10 * SECOND)
        return self.chip.meter

    def test_between_slots_all_is_off(self):
        meter = self.measure(cell(0, 50, 0, RECEIVE, PARENT))
        self.assertEqual(0, meter.time("uart"))
        self.assertLess(meter.time("crystal") / 20, 5300)
        self.assertLess(meter.time("processor") / 20, 400)
        self.assertFalse(self.chip.gpio.pulls_against(SleepingHost.AWAKE))
        for window in self.chip.radio.windows[-20:]:
            self.assert_in_slot(RX_OFFSET, window.start)
        for part in ("crystal", "processor"):
            note(f"Time in us for which an idle listen has the {part} on", meter.time(part) / 20)

    def test_with_no_slots_it_wakes_only_for_the_watchdog(self):
        meter = self.measure()
        self.assertLess(meter.share("crystal"), 0.003)
        for part in ("crystal", "processor"):
            note(f"Time in us of each idle second with the {part} on", meter.time(part) / 10)

    def test_a_received_packet_wakes_the_host_once(self):
        self.synchronise(cell(0, 50, 0, RECEIVE, PARENT))
        self.wait(SECOND)
        self.exchange(50)
        self.wait(20 * SLOT)
        self.chip.meter.restart()
        wakings = self.host.wakings
        self.exchange(50, LONGEST)
        self.wait(20 * SLOT)
        self.assertEqual((wakings + 1, LONGEST), (self.host.wakings, self.host.bodies(RECEIVED)[-1][10:]))
        self.assertLess(self.chip.meter.time("uart"), 6000)
        for part in ("crystal", "processor", "uart"):
            note(f"Time in us for which a received packet has the {part} on", self.chip.meter.time(part))

    def test_a_host_in_deep_sleep_lets_its_line_float(self):
        self.measure()
        self.chip.drive(SleepingHost.AWAKE, None)
        self.chip.meter.restart()
        self.wait(5 * SECOND)
        self.assertEqual(0, self.chip.meter.time("uart"))

    def test_a_board_without_a_slow_crystal_keeps_its_slots_awake(self):
        self.synchronise(cell(0, 50, 0, RECEIVE, PARENT), chip={"slow_crystal": None})
        self.chip.meter.restart()
        self.wait(2 * SECOND)
        self.assertLessEqual(abs(self.exchange(50)), 1)
        self.assertEqual(1, self.chip.meter.share("crystal"))


class TimeTests(SleepTest):
    def test_frames_leave_on_time_from_sleep_also_when_the_rtc_wraps(self):
        self.synchronise(cell(0, 3000, 0, TRANSMIT, BROADCAST), arm(0, LONGEST, flags=REPEAT), cca=1)
        self.wait(570 * SECOND)
        self.assertEqual(19, len(self.chip.sent))
        for burst in self.chip.sent:
            self.assert_in_slot(TX_OFFSET, burst.start)
            note("From sleep: margin in us to send 127 bytes after CCA", burst.margin)

    def test_it_stays_in_step_through_a_minute_of_silence_on_a_temperature_ramp(self):
        # Each crystal is at the limits of a common data sheet: 20 ppm, its turnover 5 degrees off, and the steepest or
        # the flattest curve. The temperature moves by 8 degrees a minute, to the end of the industrial range.
        for error, turnover, curve, start, end in ((-20, 30, 0.040, -16, -40), (20, 30, 0.028, 61, 85)):
            crystal = lambda celsius: error - curve * (celsius - turnover) ** 2
            self.synchronise(cell(0, 500, 0, RECEIVE, PARENT), TIME_SOURCE, chip={"slow_crystal": crystal})
            self.chip.set_temperature(start)
            began = self.chip.now
            for step in range(1, 721):
                self.chip.at(began + step * SECOND / 4,
                             lambda step=step: self.chip.set_temperature(start + (end - start) * step / 720))
            while self.chip.now < began + 115 * SECOND:
                self.exchange(500)
            self.wait(60 * SECOND)
            margin = 1000 - abs(self.exchange(500))
            note("Margin in us of the receive window after a minute of silence on a ramp", margin)

    def test_the_slow_crystal_keeps_the_time_while_the_fast_one_runs(self):
        # The host keeps it awake. On the fast crystal it would lose 40 ppm of ten seconds.
        self.synchronise(cell(0, 100, 0, RECEIVE, PARENT), TIME_SOURCE, chip={"slow_crystal": lambda celsius: 40})
        for _ in range(80):
            self.exchange(100)
        self.host.wake()
        self.chip.meter.restart()
        self.wait(10 * SECOND)
        self.assertGreater(self.chip.meter.share("crystal"), 0.99)
        self.assertLess(abs(self.exchange(100)), 40)


class WakeLineTests(SleepTest):
    def test_no_byte_is_lost_whenever_either_end_speaks(self):
        seeded = random.Random(1)
        self.synchronise(cell(0, 3, 0, RECEIVE, PARENT), cell(1, 3, 1, TRANSMIT, BROADCAST))
        self.wait(SECOND)
        for turn in range(120):
            asn = (self.coming_slot() // 3 + 1) * 3
            self.send_to_mote(asn, payload=bytes(seeded.randint(1, 111)))
            self.chip.run_until(self.start_of(asn) - SLOT + turn * 250)
            self.host.send(arm(0, b"up"), record(0x0C))
            self.wait(5 * SLOT)
        self.assertEqual([120] * 3, [len(self.host.bodies(kind)) for kind in (RECEIVED, SENT, STATUS)])
        self.assertGreater(self.host.wakings, 200)
