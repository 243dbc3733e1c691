"""An nRF52840 running a .hex image: Unicorn for the processor, models for the peripherals, and a count of cycles."""
import heapq
import itertools
from pathlib import Path

import unicorn
from unicorn import arm_const

from clocks import Clock, Meter, Rtc
from peripherals import MICROSECOND, Ecb, Gpio, ModelError, Nvmc, Ppi, Registers, Temp, Timer, Uarte, Uicr, Watchdog
from radio import Radio

RAM, RAM_SIZE = 0x20000000, 256 * 1024
UNWRITTEN = 0xCD
BARRIER_AND_WFE = bytes.fromhex("bff34f8f20bf")
NVIC_ICPR0, SCB_VTOR, SCB_AIRCR, SCB_SCR = 0xE000E280, 0xE000ED08, 0xE000ED0C, 0xE000ED10
SYSRESETREQ, SEVONPEND = 0x05FA0004, 1 << 4

# Most Cortex-M4 instructions take one cycle; loads and taken branches take more, and so does a miss in the cache.
INSTRUCTION_CYCLES = 2
DIVISION_CYCLES = 12
PERIPHERAL_CYCLES = 4


def read_hex(path):
    """Returns the address and the bytes of an Intel HEX image within the first 64 KB."""
    memory = {}
    for line in Path(path).read_text().split():
        record = bytes.fromhex(line[1:])
        if sum(record) % 256 != 0:
            raise ModelError(f"Bad checksum in {line}")
        if record[3] == 0:
            memory.update(enumerate(record[4:-1], int.from_bytes(record[1:3], "big")))
    return min(memory), bytes(memory.get(address, 0xFF) for address in range(min(memory), max(memory) + 1))


def cycles_of(code):
    """What a run of Thumb instructions costs."""
    cycles = at = 0
    while at < len(code):
        first = int.from_bytes(code[at:at + 2], "little")
        wide = first >= 0xE800
        cycles += DIVISION_CYCLES if first & 0xFFD0 == 0xFB90 else INSTRUCTION_CYCLES
        if first & 0xF600 == 0xB400 or first & 0xF000 == 0xC000:  # push, pop, stm, ldm: one more for each register.
            cycles += code[at].bit_count()
        elif first & 0xFE40 == 0xE800:
            cycles += int.from_bytes(code[at + 2:at + 4], "little").bit_count()
        at += 4 if wide else 2
    return cycles


class Chip:
    """Times are microseconds. `sent` lists what went on the air, and `line` takes what leaves the UART."""

    def __init__(self, image, timer_start=0, uicr=None, high_voltage=False, slow_crystal=lambda celsius: 0):
        """`slow_crystal` gives that crystal's error in ppm at a temperature, and is None if the board has none."""
        self.origin, self.image = read_hex(image)
        self.timer_start = timer_start
        self.uicr, self.high_voltage, self.slow_crystal = dict(uicr or {}), high_voltage, slow_crystal
        self.celsius = 25
        self.driven = {}
        self.on_pin = lambda pin, level: None
        self.bytes_lost = 0
        self.cycles = 0
        self.meter = Meter(self)
        self.resets = 0
        self.sent = []
        self.line = lambda data: None
        self._agenda = []
        self._order = itertools.count()
        self._costs = {}
        self._power_up()

    @property
    def now(self):
        return self.cycles / MICROSECOND

    def at(self, time, action):
        heapq.heappush(self._agenda, (round(time * MICROSECOND), next(self._order), action))

    def run_until(self, time):
        """Runs at least until then, and on to the next sleep."""
        end = round(time * MICROSECOND)
        while True:
            if self._reset_wanted:
                self.resets += 1
                self._power_up()
            elif not self._asleep:
                self.cpu.emu_start(self._resume | 1, 0xFFFFFFFE)
            elif self._wake_event:
                self._asleep = self._wake_event = False
                self.meter.switch("processor", True)
            elif self._agenda and self._agenda[0][0] <= end:
                self.cycles = max(self.cycles, self._agenda[0][0])
                self._catch_up()
            else:
                self.cycles = max(self.cycles, end)
                return

    def drive(self, pin, level):
        """Drives a pin from outside, or with None lets it go."""
        self.driven[pin] = level
        if level is None:
            del self.driven[pin]
        self.gpio.sense()

    def set_temperature(self, celsius):
        self.celsius = celsius
        self.rtc.retune()

    def reset(self):
        self._reset_wanted = True
        self.cpu.emu_stop()

    def dma_read(self, address, count):
        return bytes(self.cpu.mem_read(self._in_ram(address, count), count))

    def dma_write(self, address, data):
        self.cpu.mem_write(self._in_ram(address, len(data)), bytes(data))

    def stack_used(self):
        top = int.from_bytes(self.image[:4], "little")
        return len(self.dma_read(RAM, top - RAM).lstrip(bytes([UNWRITTEN])))

    def trigger(self, task_address):
        self._peripheral(task_address).write(task_address & 0xFFF, 1)

    def update_interrupts(self):
        """An interrupt is pending from when its line rises until it is cleared with the line low."""
        sources = (self.clock, self.radio, self.uart, self.gpiote, self.rtc, self.timer)
        lines = sum(1 << source.irq for source in sources if source.interrupting)
        if lines & ~self._pending and self._core.get(SCB_SCR, 0) & SEVONPEND:
            self._wake_event = True
        self._pending |= lines
        return lines

    def _power_up(self):
        self._reset_wanted = self._asleep = self._wake_event = False
        self._pending = self._repeats = self._last_read = 0
        self._core = {}
        self.clock, self.radio, self.uart = Clock(self, 0x40000000), Radio(self, 0x40001000), Uarte(self, 0x40002000)
        self.timer = Timer(self, 0x4001A000, self.timer_start)
        self.ecb, self.ppi, self.gpio = Ecb(self, 0x4000E000), Ppi(self, 0x4001F000), Gpio(self, 0x50000000)
        self.counter, self.rtc = Timer(self, 0x40009000), Rtc(self, 0x4000B000)
        self.gpiote, self.nvmc = Registers(self, 0x40006000, ()), Nvmc(self, 0x4001E000)
        others = [Temp(self, 0x4000C000), Watchdog(self, 0x40010000), Uicr(self, 0x10001000)]
        self._peripherals = {peripheral.base: peripheral for peripheral in (
            self.clock, self.radio, self.uart, self.timer, self.ecb, self.ppi, self.gpio, self.counter, self.rtc,
            self.gpiote, self.nvmc, *others)}

        cpu = self.cpu = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
        cpu.ctl_set_cpu_model(arm_const.UC_CPU_ARM_CORTEX_M4)
        cpu.mem_map(0, 64 * 1024, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        cpu.mem_write(self.origin, self.image)
        cpu.mem_map(0x10000000, 4096, unicorn.UC_PROT_READ)
        cpu.mem_write(0x10000404, Temp.FACTORY_CALIBRATION)
        cpu.mem_map(RAM, RAM_SIZE, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)
        cpu.mem_write(RAM, bytes([UNWRITTEN]) * RAM_SIZE)
        for base, size in ((0x10001000, 0x1000), (0x40000000, 0x20000), (0x50000000, 0x1000), (0xE000E000, 0x1000)):
            cpu.mmio_map(base, size, self._on_read, base, self._on_write, base)
        cpu.hook_add(unicorn.UC_HOOK_BLOCK, self._on_block)
        at = -1
        while (at := self.image.find(BARRIER_AND_WFE, at + 1)) >= 0:
            cpu.hook_add(unicorn.UC_HOOK_CODE, self._on_wfe, begin=self.origin + at + 4, end=self.origin + at + 4)
        cpu.reg_write(arm_const.UC_ARM_REG_SP, int.from_bytes(self.image[:4], "little"))
        self._resume = int.from_bytes(self.image[4:8], "little")

    def _in_ram(self, address, count):
        if not RAM <= address <= RAM + RAM_SIZE - count:
            raise ModelError(f"DMA cannot reach {address:#x}")
        return address

    def _peripheral(self, address):
        if address & ~0xFFF not in self._peripherals:
            raise ModelError(f"No peripheral is modelled at {address:#x}")
        return self._peripherals[address & ~0xFFF]

    def _catch_up(self):
        now = self.cycles
        while self._agenda and self._agenda[0][0] <= now:
            self.cycles, _, action = heapq.heappop(self._agenda)
            action()
        self.cycles = now

    def _on_block(self, cpu, address, size, _):
        if (address, size) not in self._costs:
            self._costs[address, size] = cycles_of(cpu.mem_read(address, size))
        self.cycles += self._costs[address, size]

    def _on_wfe(self, cpu, address, size, _):
        self._asleep, self._resume = True, address + size
        self._last_read = 0
        self.meter.switch("processor", False)
        cpu.emu_stop()

    def _on_read(self, cpu, offset, size, base):
        # A loop that reads one register over and over can see nothing new before the next event.
        address = base + offset
        self._repeats = self._repeats + 1 if address == self._last_read else 0
        self._last_read = address
        if self._repeats > 2 and self._agenda:
            self.cycles = max(self.cycles, self._agenda[0][0])
        self.cycles += PERIPHERAL_CYCLES
        self._catch_up()
        return self._pending if address == NVIC_ICPR0 else self._peripheral(address).read(address & 0xFFF)

    def _on_write(self, cpu, offset, size, value, base):
        address, value = base + offset, value & 0xFFFFFFFF
        self._last_read = 0
        self.cycles += PERIPHERAL_CYCLES
        self._catch_up()
        if address == NVIC_ICPR0:
            self._pending &= ~value | self.update_interrupts()
        elif (address, value) == (SCB_AIRCR, SYSRESETREQ):
            self.reset()
        elif address in (SCB_VTOR, SCB_SCR):
            self._core[address] = value
        else:
            self._peripheral(address).write(address & 0xFFF, value)
