"""A model of the nRF52840's RADIO in 802.15.4 mode: its states, events and shortcuts."""
from dataclasses import dataclass

from peripherals import SHORTS, Registers, require

BYTE_TIME, PHY_HEADER, CRC_LENGTH = 32, 6, 2
RAMP_UP, TX_RAMP_DOWN, CCA_TIME, RECEIVE_CHAIN = 40, 21, 128, 22

DISABLED, RXRU, RXIDLE, RX, TXRU, TXIDLE, TX, TXDISABLE = 0, 1, 2, 3, 9, 10, 11, 12
TXEN, RXEN, START, DISABLE, RSSISTART, CCASTART = 0x000, 0x004, 0x008, 0x010, 0x014, 0x02C
ADDRESS, END, FRAMESTART, CCAIDLE, CCABUSY, TXREADY, RXREADY, PHYEND = (
    0x104, 0x10C, 0x138, 0x144, 0x148, 0x154, 0x158, 0x16C)
CRCSTATUS, PACKETPTR, FREQUENCY, TXPOWER, RSSISAMPLE, STATE, CCACTRL = 0x400, 0x504, 0x508, 0x50C, 0x548, 0x550, 0x66C

SHORTCUTS = {1: (END, DISABLE), 4: (ADDRESS, RSSISTART), 11: (RXREADY, CCASTART), 13: (CCABUSY, DISABLE),
             18: (TXREADY, START), 19: (RXREADY, START), 20: (PHYEND, DISABLE), 21: (PHYEND, START)}

# MODE, PCNF0, PCNF1, CRCCNF, CRCPOLY, CRCINIT and MODECNF0, for 802.15.4 with fast ramp-up.
FORMAT = {0x510: 15, 0x514: 0x06000008, 0x518: 127, 0x534: 0x202, 0x538: 0x11021, 0x53C: 0, 0x650: 0x201}


@dataclass
class Burst:
    """A frame on the air, without its CRC. Channel i is 802.15.4 channel 11 + i."""
    start: float
    channel: int
    frame: bytes
    power: int = -60
    crc_ok: bool = True
    margin: float | None = None  # How much later the firmware could have armed the timer that began it.

    @property
    def end(self):
        return self.start + (PHY_HEADER + len(self.frame) + CRC_LENGTH) * BYTE_TIME


class Radio(Registers):
    def __init__(self, chip, base):
        tasks = {TXEN: lambda: self._ramp_up(TXRU, TXIDLE, TXREADY), RXEN: lambda: self._ramp_up(RXRU, RXIDLE, RXREADY),
                 START: self._start, DISABLE: self._disable, CCASTART: self._assess, RSSISTART: self._sample}
        known = {SHORTS, CRCSTATUS, PACKETPTR, FREQUENCY, TXPOWER, RSSISAMPLE, STATE, CCACTRL, *FORMAT}
        super().__init__(chip, base, known, tasks)
        self.jammed = False
        self.windows = []  # A Burst with no frame for each time the receiver began to listen.
        self.assessments = []  # The start, the mode and the energy threshold of each.
        self._incoming = self._margin = self.channel = None
        self._assessed = False

    @property
    def state(self):
        return self.values[STATE]

    def hear(self, burst):
        """Call at the burst's start."""
        if self.state == RX and self.channel == burst.channel and self._incoming is None:
            self._incoming = burst
            self.after(RECEIVE_CHAIN + (PHY_HEADER - 1) * BYTE_TIME, lambda: self.signal(ADDRESS))
            self.after(RECEIVE_CHAIN + PHY_HEADER * BYTE_TIME, lambda: self.signal(FRAMESTART))
            self.after(RECEIVE_CHAIN + burst.end - burst.start, self._received)

    def signal(self, event):
        super().signal(event)
        for bit, (cause, task) in SHORTCUTS.items():
            if cause == event and self.values[SHORTS] >> bit & 1:
                self.tasks[task]()

    def _ramp_up(self, ramping, ready, event):
        require(self.state == DISABLED, f"The radio was enabled in state {self.state}")
        require(self.chip.clock.crystal, "The radio needs the crystal")
        require(all(self.values[at] == value for at, value in FORMAT.items()), "The radio is not set up for 802.15.4")
        require(self.values[SHORTS] & ~sum(1 << bit for bit in SHORTCUTS) == 0, "A shortcut is not modelled")
        require(self.values[FREQUENCY] in range(5, 81, 5), "No such channel")
        self.channel = self.values[FREQUENCY] // 5 - 1
        if not (ramping == TXRU and self._assessed):
            self._margin = self.chip.ppi.armed_for
        self._assessed = False
        self.values[STATE] = ramping
        self.after(RAMP_UP, lambda: self._enter(ready, event))

    def _enter(self, state, *events):
        self.values[STATE] = state
        for event in events:
            self.signal(event)

    def _disable(self):
        self.epoch += 1
        self._incoming = None
        if self.state >= TXRU:
            self.values[STATE] = TXDISABLE
            self.after(TX_RAMP_DOWN, lambda: self._enter(DISABLED))
        else:
            self.values[STATE] = DISABLED

    def _start(self):
        if self.state == RXIDLE:
            self.values[STATE] = RX
            self.windows.append(Burst(self.chip.now, self.channel, b"", margin=self._margin))
            return
        length = self.chip.dma_read(self.values[PACKETPTR], 1)[0]
        require(self.state == TXIDLE and CRC_LENGTH <= length <= 127, "The radio cannot send this")
        frame = self.chip.dma_read(self.values[PACKETPTR] + 1, length - CRC_LENGTH)
        burst = Burst(self.chip.now, self.channel, frame, (self.values[TXPOWER] ^ 0x80) - 0x80, margin=self._margin)
        self.values[STATE] = TX
        self.after(burst.end - burst.start, lambda: (self.chip.sent.append(burst), self._enter(TXIDLE, END, PHYEND)))

    def _assess(self):
        self.assessments.append((self.chip.now, self.values[CCACTRL] & 7, self.values[CCACTRL] >> 8 & 0xFF))
        self._assessed = not self.jammed
        self.after(CCA_TIME, lambda: self.signal(CCABUSY if self.jammed else CCAIDLE))

    def _sample(self):
        # Erratum 153: a cold receiver reads up to 3 dB too strong, and a hot one too weak.
        error = sum(self.chip.celsius <= step for step in (-30, -10, 10, 30, 50, 70)) - 3
        self.values[RSSISAMPLE] = -(self._incoming.power + error)

    def _received(self):
        burst, self._incoming = self._incoming, None
        self.chip.dma_write(self.values[PACKETPTR], bytes([len(burst.frame) + CRC_LENGTH]) + burst.frame + b"\0\0")
        self.values[CRCSTATUS] = int(burst.crc_ok)
        self._enter(RXIDLE, END, PHYEND)
