"""Models of the nRF52840's two crystals and its RTC, and a meter of the time for which each part is on."""
import math
from collections import defaultdict

from peripherals import Registers, require, words


class Meter:
    def __init__(self, chip):
        self.chip = chip
        self._since = {}
        self._totals = defaultdict(float)
        self._start = 0

    def switch(self, part, on):
        if part in self._since:
            self._totals[part] += self.chip.now - self._since.pop(part)
        if on:
            self._since[part] = self.chip.now

    def restart(self):
        self._since = dict.fromkeys(self._since, self.chip.now)
        self._totals.clear()
        self._start = self.chip.now

    def time(self, part):
        self.switch(part, part in self._since)
        return self._totals[part]

    def share(self, part):
        return self.time(part) / (self.chip.now - self._start)


class Clock(Registers):
    """With the POWER peripheral, which shares its address."""
    FAST_START, SLOW_START = 1400, 250_000
    HFCLKSTAT, LFCLKSRC, HFXODEBOUNCE, DCDCEN, MAINREGSTATUS = 0x40C, 0x518, 0x528, 0x578, 0x640

    def __init__(self, chip, base):
        known = {self.HFCLKSTAT, self.LFCLKSRC, self.HFXODEBOUNCE, self.DCDCEN, self.MAINREGSTATUS}
        super().__init__(chip, base, known, {0x000: self._start_fast, 0x004: self._stop_fast, 0x008: self._start_slow})
        self.values[self.MAINREGSTATUS] = int(chip.high_voltage)
        self.slow_crystal = False

    @property
    def crystal(self):
        return self.values[self.HFCLKSTAT] != 0

    def _start_fast(self):
        self.chip.meter.switch("crystal", True)
        self.after(self.FAST_START, self._fast_started)

    def _fast_started(self):
        self.values[self.HFCLKSTAT] = 0x10001
        self.signal(0x100)

    def _stop_fast(self):
        chip = self.chip
        require(not (chip.timer.running or chip.counter.running or chip.uart.on or chip.radio.state),
                "A peripheral still needs the fast clock")
        chip.meter.switch("crystal", False)
        self.values[self.HFCLKSTAT] = 0

    def _start_slow(self):
        require(self.values[self.LFCLKSRC] == 1, "Only the crystal is good enough for slots")
        if self.chip.slow_crystal:
            self.after(self.SLOW_START, self._slow_started)

    def _slow_started(self):
        self.slow_crystal = True
        self.signal(0x104)


class Rtc(Registers):
    STOP, COMPARE, EVTENSET, COUNTER, CC, LAP = 0x004, 0x140, 0x344, 0x504, 0x540, 2**24

    def __init__(self, chip, base):
        super().__init__(chip, base, {self.EVTENSET} | words(self.CC, 3), {0x000: self._start})
        self._ticks = self._ticks_at = self._rate = 0
        self._targets = {}

    @property
    def ticks(self):
        return self._ticks + (self.chip.now - self._ticks_at) * self._rate

    def read(self, offset):
        return math.floor(self.ticks) % self.LAP if offset == self.COUNTER else super().read(offset)

    def write(self, offset, value):
        if (offset, value) != (self.STOP, 0):
            super().write(offset, value)
        if offset >= self.CC:
            ahead = (value - math.floor(self.ticks)) % self.LAP
            require(self._rate and 2 <= ahead < self.LAP // 2, "The RTC may miss this compare value")
            self._targets[offset] = math.floor(self.ticks) + ahead
            self._plan()

    def retune(self):
        if self._rate:
            self._start()

    def _start(self):
        require(self.chip.clock.slow_crystal, "The RTC has no clock")
        self._ticks, self._ticks_at = self.ticks, self.chip.now
        self._rate = 0.032768 * (1 + self.chip.slow_crystal(self.chip.celsius) / 1e6)
        self._plan()

    def _plan(self):
        self.epoch += 1
        for offset, target in self._targets.items():
            self.after((target - self.ticks) / self._rate, lambda offset=offset: self._match(offset))

    def _match(self, offset):
        # Unlike other peripherals' events, the RTC's must be enabled.
        del self._targets[offset]
        if (self.enabled | self.values[self.EVTENSET]) >> 16 + (offset - self.CC) // 4 & 1:
            self.signal(offset - self.CC + self.COMPARE)
