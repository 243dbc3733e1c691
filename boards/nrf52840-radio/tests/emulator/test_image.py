"""Runs the .hex images that `make` and `make BOARD=dongle` build on two wires, and prints the timing margins."""
import random
import struct

import radio
from host import (ACK, BROADCAST, CLOSED, DATA, KEYED, RECEIVE, RECEIVED, SENT, SHARED, STATUS, TEST_DONE, TRANSMIT,
                  SleepingHost, arm, cell, dlpdu, record)
from peripherals import Uarte, Uicr
from radio import Burst
from rig import (CCA_OFFSET, FIRST_ASN, JOINER, LONGEST, MOTE, PARENT, REPEAT, RX_OFFSET, RX_WAIT, SLOT, TX_OFFSET,
                 ModuleTest, note, print_figures)

tearDownModule = print_figures


class LinkTests(ModuleTest):
    def test_both_boards_boot_and_announce_themselves_until_opened(self):
        for board, origin, pins in (("dk", 0, (27, 26)), ("dongle", 0x1000, (20, 24))):
            self.boot(board)
            self.wait(250_000)
            times, kinds, _ = zip(*self.host.controls)
            self.assertEqual((CLOSED,) * 3, kinds)
            self.assertAlmostEqual(100_000, times[2] - times[1], delta=100)
            self.open()
            self.assertEqual((origin, pins), (self.chip.origin, self.chip.uart.pins))
            self.assertLessEqual(len(self.chip.image), 32 * 1024)

    def test_an_erased_chip_gets_its_reset_pin_and_pin_voltage_once(self):
        three_volts, raised = {Uicr.REGOUT0: 0xFFFFFFFC}, {Uicr.REGOUT0: 0xFFFFFFFD}
        for board, high_voltage, before, after in (("dk", False, {}, {}), ("dongle", True, {}, raised),
                                                   ("dongle", True, three_volts, three_volts)):
            self.boot(board, uicr=before, high_voltage=high_voltage)
            self.wait(5000)
            self.open()
            self.assertEqual({0x200: 18, 0x204: 18} | after, self.chip.uicr)
            self.assertEqual((1, 1), (self.chip.resets, self.chip.clock.values[self.chip.clock.DCDCEN]))

    def test_with_two_wires_the_module_stays_awake(self):
        self.synchronise()
        self.chip.meter.restart()
        self.wait(2_000_000)
        self.assertEqual((1, 1), (self.chip.meter.share("crystal"), self.chip.meter.share("uart")))

    def test_noise_on_the_open_awake_pin_costs_one_message(self):
        self.synchronise()
        self.wait(500_000)
        self.chip.drive(SleepingHost.AWAKE, 0)
        self.wait(1000)
        self.chip.drive(SleepingHost.AWAKE, None)
        self.wait(10_000)
        self.assertFalse(self.chip.uart.on)
        self.host.open()
        self.wait(30_000)
        self.host.controls.clear()
        self.open()

    def test_status_gives_the_die_temperature_and_counts_noise_on_the_line(self):
        self.boot()
        self.open()
        self.chip.set_temperature(-12.25)
        self.host.write(bytes(range(16)))
        self.tell(record(0x0C))
        status, = self.host.bodies(STATUS)
        self.assertEqual(-49, struct.unpack(">h", status[12:14])[0])
        self.assertGreater(struct.unpack(">H", status[30:32])[0], 0)

    def test_a_miscounted_byte_is_mended_within_a_lap_of_the_ring(self):
        self.boot()
        self.chip.uart.signal(self.chip.uart.RXDRDY)
        self.host.write(bytes(1024))
        self.wait(50_000)
        self.open()

    def test_the_watchdog_spares_an_idle_module_and_resets_a_stuck_one(self):
        self.synchronise(cell(0, 1, 0, TRANSMIT, BROADCAST))
        self.wait(5_000_000)
        self.assertEqual(0, self.chip.resets)
        self.chip.ecb.stuck = True
        self.host.send(arm(0, b"stuck"))
        self.wait(1_100_000)
        self.assertEqual((1, CLOSED), (self.chip.resets, self.host.controls[-1][1]))
        self.open()


class TransmitTests(ModuleTest):
    def test_frames_start_at_tx_offset_on_the_hopping_channel_also_when_the_timer_wraps(self):
        self.synchronise(cell(0, 1, 0, TRANSMIT, BROADCAST, offset=7), power=-5,
                         chip={"timer_start": 2**32 - 120_000})
        self.tell(arm(0, LONGEST, flags=REPEAT))
        self.wait(20 * SLOT)
        self.assertLess(self.chip.timer.count, 150_000)
        self.assertGreaterEqual(len(self.chip.sent), 19)
        for asn, burst in enumerate(self.chip.sent, self.asn_at(self.chip.sent[0].start)):
            self.assert_in_slot(TX_OFFSET, burst.start)
            self.assertEqual((dlpdu(asn, MOTE, BROADCAST, DATA | KEYED, LONGEST), (asn + 7) % 15, -8),
                             (burst.frame, burst.channel, burst.power))
            note("Margin in us to send 127 bytes", burst.margin)

    def test_cca_holds_a_frame_back_and_does_not_move_it(self):
        self.synchronise(cell(0, 1, 0, TRANSMIT, BROADCAST), cca=3)
        self.chip.radio.jammed = True
        self.tell(arm(0, b"wait"))
        self.wait(2 * SLOT)
        self.assertEqual(([], {5}), (self.chip.sent, {body[7] for body in self.host.bodies(SENT)}))
        self.chip.radio.jammed = False
        self.wait(2 * SLOT)
        burst, = self.chip.sent
        self.assert_in_slot(TX_OFFSET, burst.start)
        for start, mode, threshold in self.chip.radio.assessments:
            self.assert_in_slot(CCA_OFFSET, start)
            self.assertEqual((2, -75), (mode, threshold - 92))

    def test_an_ack_counts_only_within_its_window(self):
        for delay, outcome in ((805, 0), (1000, 0), (1195, 0), (1205, 4), (790, 4)):
            self.synchronise(arm(0x0100, b"hello", [PARENT]))
            asn = self.coming_slot()
            end = Burst(self.start_of(asn) + TX_OFFSET, 0, bytes(19)).end
            self.radiate(Burst(end + delay, asn % 15, dlpdu(asn, PARENT, MOTE, ACK | KEYED, bytes(3)), power=-71))
            self.tell(cell(0, 100, asn % 100, TRANSMIT, PARENT))
            self.wait(3 * SLOT)
            rsl = 0 if outcome else -71
            expected = b"\1\0" + asn.to_bytes(5, "big") + struct.pack(">BBbH", outcome, 0, rsl, PARENT)
            self.assertEqual([expected], self.host.bodies(SENT), delay)


class ReceiveTests(ModuleTest):
    def test_a_127_byte_frame_is_acknowledged_after_1000_us_anywhere_in_the_window(self):
        self.synchronise(cell(0, 1, 0, RECEIVE, PARENT))
        for lateness in (-995, -300, 0, 1, 700, 1195):
            burst = self.send_to_mote(self.coming_slot(), lateness)
            self.chip.run_until(burst.end + SLOT)
            self.assertEqual(127, len(burst.frame) + 2)
            self.assert_acknowledges(self.chip.sent.pop(), burst)
            self.assertEqual(self.asn_at(burst.start).to_bytes(5, "big") + b"\xc4\x3f\0\0\1" + LONGEST,
                             self.host.bodies(RECEIVED)[-1])
        for window in self.chip.radio.windows[-10:]:
            self.assert_in_slot(RX_OFFSET, window.start)

    def test_the_level_is_right_at_any_temperature(self):
        self.synchronise(cell(0, 50, 0, RECEIVE, PARENT))
        for celsius in (-40, -30, -29.75, -10, 10, 10.25, 30, 30.25, 50, 70, 70.25, 105):
            self.chip.set_temperature(celsius)
            burst = self.send_to_mote(self.coming_slot() // 50 * 50 + 150, payload=b"level")
            self.chip.run_until(burst.end + SLOT)
            self.assertEqual(burst.power, self.host.bodies(RECEIVED)[-1][5] - 256, celsius)

    def test_the_costliest_acks_have_time_to_spare(self):
        time_sources = record(0x07, struct.pack(">8H", *range(8, 0, -1)))
        self.synchronise(cell(0, 1, 0, RECEIVE, PARENT, link_type=3), time_sources)
        for source, keyed, payload in ((JOINER, 0, LONGEST[:-6]), (PARENT, KEYED, LONGEST)):
            burst = self.send_to_mote(self.coming_slot(), 0, source, DATA | keyed, payload)
            self.chip.run_until(burst.end + SLOT)
            ack = self.chip.sent.pop()
            self.assert_acknowledges(ack, burst, source, ACK | keyed)
            note("Margin in us to acknowledge 127 bytes", ack.margin)
            self.assertGreater(ack.margin, 200)

    def test_damaged_and_late_frames_get_no_ack(self):
        self.synchronise(cell(0, 1, 0, RECEIVE, PARENT))
        asn = self.coming_slot()
        self.send_to_mote(asn).crc_ok = False
        forged = self.send_to_mote(asn + 1)
        forged.frame = forged.frame[:50] + b"!" + forged.frame[51:]
        self.send_to_mote(asn + 2).frame = b""
        self.send_to_mote(asn + 3, lateness=RX_OFFSET + RX_WAIT - TX_OFFSET + 5)
        self.wait(7 * SLOT)
        self.tell(record(0x0C))
        self.assertEqual(([], []), (self.chip.sent, self.host.bodies(RECEIVED)))
        self.assertEqual((1, 1, 1), struct.unpack(">3H", self.host.bodies(STATUS)[0][24:30]))


class LoadTests(ModuleTest):
    @staticmethod
    def filler(count):
        """Cells of mixed periods, each due sooner than the one before it: the slowest order to search."""
        return [cell(index, 8000 + index % 7, (FIRST_ASN + 2500 - 2 * index) % (8000 + index % 7), RECEIVE, 300 + index,
                     superframe=20 + index % 7) for index in range(count)]

    def test_a_frame_armed_at_any_moment_goes_on_time_with_a_full_table(self):
        self.synchronise(*self.filler(1023), cell(1023, 1, 0, TRANSMIT, BROADCAST), cca=1)
        moments = range(-1500, 500, 50)
        for moment in moments:
            self.chip.run_until(self.start_of(self.coming_slot()) + moment - 141 * Uarte.BYTE_TIME)
            self.tell(arm(0, LONGEST))
            self.wait(SLOT)
        self.wait(2 * SLOT)
        self.assertEqual([1] * len(moments), [body[7] for body in self.host.bodies(SENT)])
        for burst in self.chip.sent:
            self.assert_in_slot(TX_OFFSET, burst.start)
            note("Under load: margin in us to plan anew and send after CCA", burst.margin)

    def test_no_slot_is_missed_with_full_tables_and_a_busy_link(self):
        # Each transmit slot has 16 cells and 32 frames that fit them all, and the host arms without a pause.
        seeded = random.Random(1)
        peers = (11, 12, 13, 14)
        cells = [cell(1006 + index, 3, 0, TRANSMIT | RECEIVE | SHARED, peers[index % 4], superframe=1 + index)
                 for index in range(16)]
        cells += [cell(1021 + slot, 3, slot, RECEIVE, PARENT) for slot in (1, 2)]
        frames = [arm(place, LONGEST, peers, rank=place, flags=REPEAT) for place in range(32)]
        self.synchronise(*self.filler(1006), *cells, *frames, cca=1)
        self.keep_link_busy(*(arm(place, b"", peers, flags=REPEAT) for place in range(9)))

        slots = range(self.coming_slot(), self.coming_slot() + 150)
        incoming = {asn: self.send_to_mote(asn, seeded.choice((1195, seeded.randint(-995, 1195))))
                    for asn in slots if asn % 3 != 0}
        self.chip.run_until(self.start_of(slots.stop + 1))

        sent = {self.asn_at(burst.start): burst for burst in self.chip.sent}
        windows = {self.asn_at(window.start): window for window in self.chip.radio.windows}
        for asn in slots:
            self.assertIn(asn, sent)
            if asn in incoming:
                self.assert_acknowledges(sent[asn], incoming[asn])
                self.assert_in_slot(RX_OFFSET, windows[asn].start)
                note("Under load: margin in us to acknowledge 127 bytes", sent[asn].margin)
                note("Under load: margin in us to open the receive window", windows[asn].margin)
            else:
                self.assert_in_slot(TX_OFFSET, sent[asn].start)
                self.assertEqual(127, len(sent[asn].frame) + 2)
                self.assertAlmostEqual(800, windows[asn].start - sent[asn].end, delta=1.01)
                note("Under load: margin in us to send 127 bytes after CCA", sent[asn].margin)
                note("Under load: margin in us to listen for the ACK", windows[asn].margin)
        self.assertEqual(len(incoming), len(self.host.bodies(RECEIVED)))


class RadioTestTests(ModuleTest):
    def setUp(self):
        self.boot()
        self.open()

    def test_packets_follow_their_sequence(self):
        self.tell(record(0x0D, struct.pack(">BHHbBBBBHBH", 0, 1 << 15, 2, 8, 1, 9, 2, 125, 1000, 2, 3000)))
        self.wait(30_000)
        sent = self.chip.sent
        self.assertEqual([(125, 15, 8), (2, 15, 8)] * 2, [(len(each.frame), each.channel, each.power) for each in sent])
        self.assertAlmostEqual(3000, sent[2].start - sent[1].end, delta=20)
        self.assertEqual(1, len(self.host.bodies(TEST_DONE)))

    def test_carriers_last_until_open(self):
        for kind, state in ((1, radio.TX), (2, radio.TXIDLE)):
            self.tell(record(0x0D, struct.pack(">BHHbBBB", kind, 1 << 3, 0, 0, 0, 0, 0)))
            self.wait(50_000)
            self.assertEqual((state, 3), (self.chip.radio.state, self.chip.radio.channel))
            self.open()
            self.assertEqual(radio.DISABLED, self.chip.radio.state)

    def test_reception_counts_good_and_failed_packets(self):
        self.tell(record(0x0E, struct.pack(">BHB", 6, 1, 0)))
        for index in range(5):
            self.radiate(Burst(self.chip.now + 1000 + index * 5256, 6, bytes(125), crc_ok=index != 2))
        self.wait(1_010_000)
        self.assertEqual([struct.pack(">HH", 4, 1)], self.host.bodies(TEST_DONE))
