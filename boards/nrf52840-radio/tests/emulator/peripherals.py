"""Models of the nRF52840's peripherals, as far as the firmware uses them. Anything beyond that is an error.

The addresses are written out again here, so that a slip in registers.h shows without Nordic's SVD at hand.
"""
import struct

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

MICROSECOND = 64  # Cycles.
SHORTS, INTEN, INTENSET, INTENCLR = 0x200, 0x300, 0x304, 0x308


class ModelError(AssertionError):
    """The firmware did what the chip does not allow, or what is not modelled."""


def require(condition, complaint):
    if not condition:
        raise ModelError(complaint)


def words(first, count):
    return set(range(first, first + 4 * count, 4))


class Registers:
    """What all peripherals share: tasks below 0x100, events below 0x200, and an interrupt bit for each event."""

    def __init__(self, chip, base, known, tasks=None):
        self.chip, self.base, self.irq = chip, base, base >> 12 & 0x3F
        self.values = dict.fromkeys(known, 0)
        self.tasks = tasks or {}
        self.enabled = self.raised = 0
        self.epoch = 0

    @property
    def interrupting(self):
        return self.enabled & self.raised != 0

    def after(self, delay, action):
        """Dropped if the epoch changes first, or the chip is reset."""
        stamp = self.epoch, self.chip.resets
        self.chip.at(self.chip.now + delay, lambda: stamp == (self.epoch, self.chip.resets) and action())

    def signal(self, event):
        self.raised |= 1 << (event - 0x100) // 4
        self.chip.update_interrupts()
        self.chip.ppi.carry(self.base + event)

    def read(self, offset):
        if 0x100 <= offset < 0x200:
            return self.raised >> (offset - 0x100) // 4 & 1
        require(offset in self.values, f"Read of {self.base + offset:#x}")
        return self.values[offset]

    def write(self, offset, value):
        if offset in self.tasks:
            require(value == 1, f"Task {self.base + offset:#x} written with {value}")
            self.tasks[offset]()
        elif 0x100 <= offset < 0x200 and value == 0:
            self.raised &= ~(1 << (offset - 0x100) // 4)
        elif offset in (INTEN, INTENSET, INTENCLR):
            self.enabled = {INTEN: value, INTENSET: self.enabled | value, INTENCLR: self.enabled & ~value}[offset]
            self.chip.update_interrupts()
        else:
            require(offset in self.values, f"Write to {self.base + offset:#x}")
            self.values[offset] = value


class Timer(Registers):
    MODE, BITMODE, PRESCALER, CC = 0x504, 0x508, 0x510, 0x540

    def __init__(self, chip, base, count=0):
        tasks = {0x000: self._start, 0x008: self._count, 0x00C: self._clear, 0x010: self._shut_down}
        tasks |= {0x040 + at: lambda at=at: self._set(self.CC + at, self.count) for at in words(0, 6)}
        super().__init__(chip, base, {self.MODE, self.BITMODE, self.PRESCALER} | words(self.CC, 6), tasks)
        self._counted, self._started_at = count, None
        self._due = {}

    @property
    def running(self):
        return self._started_at is not None

    @property
    def count(self):
        timing = self.running and self.values[self.MODE] == 0
        return (self._counted + ((self.chip.cycles - self._started_at) // MICROSECOND if timing else 0)) % 2**32

    def write(self, offset, value):
        super().write(offset, value)
        if offset >= self.CC:
            self._set(offset, value)
            if self._due[offset] is None:
                tick = self.chip.cycles - (self.chip.cycles - self._started_at) % MICROSECOND
                due = self._due[offset] = tick + ((value - self.count - 1) % 2**32 + 1) * MICROSECOND
                self.after(due / MICROSECOND - self.chip.now,
                           lambda: self._due[offset] == due and self.signal(offset - self.CC + 0x140))

    def _set(self, offset, value):
        self.values[offset], self._due[offset] = value, None

    def _start(self):
        if self.values[self.MODE] == 0:
            require((self.values[self.BITMODE], self.values[self.PRESCALER]) == (3, 4), "Not 32 bits at 1 MHz")
            require(self.chip.clock.crystal, "The timer would run on the RC oscillator")
        self._started_at = self.chip.cycles

    def _count(self):
        self._counted += self.running and self.values[self.MODE] != 0

    def _clear(self):
        self._counted = 0

    def _shut_down(self):
        self._counted, self._started_at = 0, None
        self.epoch += 1


class Ppi(Registers):
    CHENSET, CHENCLR, EEP, TEP, CHG, FORK = 0x504, 0x508, 0x510, 0x514, 0x800, 0x910

    def __init__(self, chip, base):
        tasks = {at: lambda at=at: self._switch(self.values[self.CHG + at // 8 * 4], at % 8 == 0)
                 for at in words(0, 12)}
        super().__init__(chip, base, words(self.EEP, 40) | words(self.CHG, 6) | words(self.FORK, 20), tasks)
        self._on_since = {}
        self.armed_for = None  # While a channel's task runs: how long before that the channel was enabled.

    def write(self, offset, value):
        if offset in (self.CHENSET, self.CHENCLR):
            self._switch(value, offset == self.CHENSET)
        else:
            super().write(offset, value)

    def carry(self, event):
        for channel, since in list(self._on_since.items()):
            if self.values[self.EEP + 8 * channel] == event:
                self.armed_for = self.chip.now - since
                for task in filter(None, (self.values[self.TEP + 8 * channel], self.values[self.FORK + 4 * channel])):
                    self.chip.trigger(task)
                self.armed_for = None

    def _switch(self, mask, on):
        for channel in range(20):
            if mask >> channel & 1 and on:
                self._on_since.setdefault(channel, self.chip.now)
            elif mask >> channel & 1:
                self._on_since.pop(channel, None)


class Gpio(Registers):
    """Both ports. `chip.driven` holds the levels that others drive, and `chip.on_pin` is told of each output's."""
    OUTSET, OUTCLR, IN, PIN_CNF, PORT_STRIDE = 0x508, 0x50C, 0x510, 0x700, 0x300
    OUTPUT, DISCONNECT, PULL_DOWN, PULL_UP, SENSE_HIGH, SENSE_LOW = 1, 2, 1, 3, 2, 3
    PORT_EVENT = 0x17C

    def __init__(self, chip, base):
        super().__init__(chip, base, ())
        self._out = 0
        self._configurations = {}
        self._detect = False

    def output(self, pin):
        """None if the chip does not drive the pin."""
        return self._out >> pin & 1 if self._configurations.get(pin, 0) & self.OUTPUT else None

    def level(self, pin):
        pull = self._configurations[pin] >> 2 & 3
        require(pin in self.chip.driven or pull, f"Pin {pin} floats")
        return self.chip.driven.get(pin, int(pull == self.PULL_UP))

    def pulls_against(self, pin):
        pull = self._configurations[pin] >> 2 & 3
        return pull == (self.PULL_DOWN if self.level(pin) else self.PULL_UP)

    def read(self, offset):
        require(offset in (self.IN, self.IN + self.PORT_STRIDE), f"Read of {self.base + offset:#x}")
        inputs = [pin for pin, configuration in self._configurations.items() if not configuration & self.DISCONNECT]
        return sum(self.level(pin) << pin for pin in inputs) >> (32 if offset > self.IN else 0) & 0xFFFFFFFF

    def write(self, offset, value):
        first, offset = (32, offset - self.PORT_STRIDE) if offset >= self.OUTSET + self.PORT_STRIDE else (0, offset)
        before = {pin: self.output(pin) for pin in self._configurations}
        if offset == self.OUTSET:
            self._out |= value << first
        elif offset == self.OUTCLR:
            self._out &= ~(value << first)
        else:
            require(offset in words(self.PIN_CNF, 32), f"Write to the GPIO's {offset:#x}")
            self._configurations[first + (offset - self.PIN_CNF) // 4] = value
        self.sense()
        for pin in self._configurations:
            if self.output(pin) != before.get(pin):
                self.chip.on_pin(pin, self.output(pin))

    def sense(self):
        """The PORT event comes when the first of the sensed pins reaches its level."""
        was, self._detect = self._detect, any(
            configuration >> 16 == (self.SENSE_HIGH if self.level(pin) else self.SENSE_LOW)
            for pin, configuration in self._configurations.items() if configuration >> 16)
        if self._detect and not was:
            self.chip.gpiote.signal(self.PORT_EVENT)


class Uarte(Registers):
    BYTE_TIME = 10 / 0.4608
    RXDRDY, ENDRX, ENDTX, RXTO, TXSTOPPED = 0x108, 0x110, 0x120, 0x144, 0x158
    ENABLE, TX_PIN, RX_PIN, BAUDRATE = 0x500, 0x50C, 0x514, 0x524
    RX_PTR, RX_MAXCNT, TX_PTR, TX_MAXCNT = 0x534, 0x538, 0x544, 0x548

    def __init__(self, chip, base):
        known = {SHORTS, self.ENABLE, self.TX_PIN, self.RX_PIN, self.BAUDRATE,
                 self.RX_PTR, self.RX_MAXCNT, self.TX_PTR, self.TX_MAXCNT}
        tasks = {0x000: self._start_receiving, 0x004: self._stop_receiving,
                 0x008: self._start_sending, 0x00C: self._stop_sending}
        super().__init__(chip, base, known, tasks)
        self._address = self._room = 0
        self._receiving = self._sending = self._transmitter_on = False
        self._listens_from = None

    @property
    def on(self):
        return self.values[self.ENABLE] != 0

    @property
    def pins(self):
        return self.values[self.TX_PIN], self.values[self.RX_PIN]

    def write(self, offset, value):
        super().write(offset, value)
        if offset == self.ENABLE:
            require(not self._receiving and not self._transmitter_on, "The UART was not stopped first")
            self.chip.meter.switch("uart", self.on)

    def arrive(self, byte):
        """Call at a byte's end. The event comes before the byte is in RAM."""
        if self._listens_from is not None and self._listens_from <= self.chip.now - self.BYTE_TIME:
            self.signal(self.RXDRDY)
            self.after(1, lambda: self._store(byte))
        else:
            self.chip.bytes_lost += 1
            self.chip.drive(self.values[self.RX_PIN], 0)
            self.chip.drive(self.values[self.RX_PIN], 1)

    def _check(self):
        require((self.values[self.ENABLE], self.values[self.BAUDRATE]) == (8, 0x07400000), "The UART is not set up")
        require(self.chip.gpio.output(self.values[self.TX_PIN]) == 1, "The TX pin is not an output that idles high")
        require(self.chip.clock.crystal, "The UART's rate needs the crystal")

    def _start_receiving(self):
        self._check()
        self._address, self._room = self.values[self.RX_PTR], self.values[self.RX_MAXCNT]
        if not self._receiving:
            self._receiving, self._listens_from = True, self.chip.now

    def _stop_receiving(self):
        require(self.values[SHORTS] == 0, "The shortcut would start the receiver again")
        self._listens_from = None
        self.signal(self.ENDRX)
        self.after(5 * self.BYTE_TIME, self._timed_out)

    def _timed_out(self):
        self._receiving = False
        self.signal(self.RXTO)

    def _stop_sending(self):
        require(not self._sending, "STOPTX cuts a message short")
        self._transmitter_on = False
        self.signal(self.TXSTOPPED)

    def _store(self, byte):
        self.chip.dma_write(self._address, [byte])
        self._address, self._room = self._address + 1, self._room - 1
        if self._room == 0:
            self.signal(self.ENDRX)
            if self.values[SHORTS] & 1 << 5:
                self._start_receiving()

    def _start_sending(self):
        self._check()
        require(not self._sending, "STARTTX while sending")
        self._sending = self._transmitter_on = True
        address, count = self.values[self.TX_PTR], self.values[self.TX_MAXCNT]
        self.after(count * self.BYTE_TIME, lambda: self._end_sending(address, count))

    def _end_sending(self, address, count):
        # Read this late, a buffer that the firmware reused too early shows as damage.
        self._sending = False
        self.signal(self.ENDTX)
        self.chip.line(self.chip.dma_read(address, count))


class Ecb(Registers):
    BLOCK_TIME = 17  # On the slow side: it is the limit for the 16 MHz nRF51.

    def __init__(self, chip, base):
        super().__init__(chip, base, {0x504}, {0x000: self._start})
        self.stuck = False

    def _start(self):
        address = self.values[0x504]
        data = self.chip.dma_read(address, 32)
        result = Cipher(algorithms.AES(data[:16]), modes.ECB()).encryptor().update(data[16:])
        if not self.stuck:
            self.after(self.BLOCK_TIME, lambda: (self.chip.dma_write(address + 32, result), self.signal(0x100)))


class Temp(Registers):
    CALIBRATION = sorted(words(0x520, 6) | words(0x540, 6) | words(0x560, 5))
    FACTORY_CALIBRATION = struct.pack("<17I", *range(1, 18))

    def __init__(self, chip, base):
        super().__init__(chip, base, {0x508, *self.CALIBRATION}, {0x000: self._start, 0x004: lambda: None})

    def _start(self):
        require(struct.pack("<17I", *map(self.values.get, self.CALIBRATION)) == self.FACTORY_CALIBRATION, "Erratum 66")
        require(self.chip.clock.crystal, "The sensor's accuracy needs the crystal")
        self.after(36, self._measured)

    def _measured(self):
        self.values[0x508] = round(self.chip.celsius * 4) % 2**32
        self.signal(0x100)


class Nvmc(Registers):
    READY, CONFIG, ICACHECNF = 0x400, 0x504, 0x540

    def __init__(self, chip, base):
        super().__init__(chip, base, {self.READY, self.CONFIG, self.ICACHECNF})
        self.values[self.READY] = 1


class Uicr(Registers):
    """Flash, so `chip.uicr` outlives a reset and a write can only clear bits."""
    PSELRESET, REGOUT0, ERASED = 0x200, 0x304, 0xFFFFFFFF

    def __init__(self, chip, base):
        super().__init__(chip, base, ())

    def read(self, offset):
        return self.chip.uicr.get(offset, self.ERASED)

    def write(self, offset, value):
        require(self.chip.nvmc.values[Nvmc.CONFIG] == 1, "The flash is not open for writing")
        self.chip.uicr[offset] = self.read(offset) & value


class Watchdog(Registers):
    CRV, RELOAD = 0x504, 0x600

    def __init__(self, chip, base):
        super().__init__(chip, base, {self.CRV, self.RELOAD}, {0x000: self._start})
        self._fed_at = None

    def write(self, offset, value):
        super().write(offset, value)
        if (offset, value) == (self.RELOAD, 0x6E524635):
            self._fed_at = self.chip.now

    def _start(self):
        self._fed_at = self.chip.now
        self._watch()

    def _watch(self):
        left = self._fed_at + (self.values[self.CRV] + 1) / 0.032768 - self.chip.now
        if left < 1:
            self.chip.reset()
        else:
            self.after(left, self._watch)
