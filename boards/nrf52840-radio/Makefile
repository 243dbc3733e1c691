# `make` builds build/dk/radio.hex; docs/radio-module.md describes the other targets.
# A pin is numbered as the chip does: P0.n is n and P1.n is 32 + n.
BOARD ?= dk

ifeq ($(BOARD),dk)
FLASH_START ?= 0
TX_PIN ?= 34
RX_PIN ?= 33
else ifeq ($(BOARD),dongle)
FLASH_START ?= 0x1000
TX_PIN ?= 29
RX_PIN ?= 31
else
$(error BOARD must be dk or dongle; for another board take dk and set TX_PIN and RX_PIN)
endif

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
	-ffunction-sections -fdata-sections -Wstack-usage=512 -DTX_PIN=$(TX_PIN) -DRX_PIN=$(RX_PIN) \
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
		-Iengine -DTX_PIN=$(TX_PIN) -DRX_PIN=$(RX_PIN) engine nrf52840 tests

check:
	tests/run

clean:
	rm -rf build

.PHONY: fuzz cppcheck check clean FORCE
