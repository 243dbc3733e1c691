# `make` builds build/dk/radio.hex; docs/radio-module.md describes the other images, and README.md the checks.
# A pin is numbered as the chip does: P0.n is n and P1.n is 32 + n.
BOARD ?= dk

ifeq ($(BOARD),dongle)
FLASH_START ?= 0x1000
TX_PIN ?= 20
RX_PIN ?= 24
AWAKE_PIN ?= 22
WAKE_PIN ?= 17
else ifeq ($(BOARD),other)
DCDC ?= 0
RESET_PIN ?= 0
REGOUT0 ?= 0
else ifneq ($(BOARD),dk)
$(error BOARD must be dk, dongle or other)
endif

# The DK's values. Nordic allows the UART's speed only on some pins, and the wake lines' on all.
FLASH_START ?= 0
TX_PIN ?= 27
RX_PIN ?= 26
AWAKE_PIN ?= 28
WAKE_PIN ?= 29

# 1 or 0: whether the board has the DC/DC converter's inductors, whether P0.18 resets it, and whether its pins are to
# have 3.3 V when it is supplied through VDDH.
DCDC ?= 1
RESET_PIN ?= 1
REGOUT0 ?= 1

CHOICES := $(foreach name,TX_PIN RX_PIN AWAKE_PIN WAKE_PIN DCDC RESET_PIN REGOUT0,-D$(name)=$($(name)))

CROSS ?= arm-none-eabi-
OUT ?= build/$(BOARD)
FUZZ_SECONDS ?= 600

ENGINE := $(wildcard engine/*.c)
PORT := $(wildcard nrf52840/*.c)
HEADERS := $(wildcard engine/*.h nrf52840/*.h tests/*.h)
FUZZ := tests/fuzz.c tests/software_aes.c

STRICT := -std=c11 -g -Iengine -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wundef -Wvla -Werror
SANITIZE := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all
TARGET := -mcpu=cortex-m4 -mthumb -mfloat-abi=soft -O2 -ffreestanding -fno-tree-loop-distribute-patterns \
	-ffunction-sections -fdata-sections -Wstack-usage=512 $(CHOICES) \
	-nostdlib -Wl,--defsym=FLASH_START=$(FLASH_START),--gc-sections,--fatal-warnings -T nrf52840/nrf52840.ld

$(OUT)/radio.hex: $(OUT)/radio.elf
	$(CROSS)objcopy -O ihex $< $@
	$(CROSS)size $<

$(OUT)/radio.elf: $(ENGINE) $(PORT) $(HEADERS) nrf52840/nrf52840.ld $(OUT)/options
	$(CROSS)gcc $(STRICT) $(TARGET) $(ENGINE) $(PORT) -lgcc -o $@

# Rewritten only when it changes, so that other pins give a new image.
$(OUT)/options: FORCE
	@mkdir -p $(@D)
	@echo '$(STRICT) $(TARGET)' | cmp -s - $@ || echo '$(STRICT) $(TARGET)' > $@

build/seeded: $(ENGINE) $(FUZZ) tests/seeded.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(STRICT) $(SANITIZE) $(filter %.c,$^) -o $@

build/fuzzer: $(ENGINE) $(FUZZ) $(HEADERS)
	@mkdir -p $(@D)
	clang $(STRICT) $(SANITIZE) -fsanitize=fuzzer $(filter %.c,$^) -o $@

fuzz: build/fuzzer
	@mkdir -p build/corpus
	$< -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -len_control=0 -timeout=10 -artifact_prefix=build/ build/corpus

cppcheck:
	cppcheck --quiet --error-exitcode=1 --std=c11 --enable=warning,style,performance,portability --inline-suppr \
		-Iengine $(CHOICES) engine nrf52840 tests

check:
	tests/run

clean:
	rm -rf build

.PHONY: fuzz cppcheck check clean FORCE
