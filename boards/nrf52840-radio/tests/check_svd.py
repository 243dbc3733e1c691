#!/usr/bin/env python3
"""Compares nrf52840/registers.h with Nordic's nrf52840.svd (in nrfx), whose path is in NRF52840_SVD."""
import os
import re
import sys
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

PORT = Path(__file__).resolve().parent.parent / "nrf52840"


def number(node, tag, default=None):
    return int(node.findtext(tag, default), 0)


def registers(parent, prefix, addresses):
    """Yields each register's name, its addresses (several for an array), and its node."""
    for node in parent:
        if node.tag in ("cluster", "register"):
            name = f"{prefix}_{node.findtext('name').replace('[%s]', '')}"
            places = [base + number(node, "addressOffset") + index * number(node, "dimIncrement", "0")
                      for base in addresses for index in range(number(node, "dim", "1"))]
            if node.tag == "cluster":
                yield from registers(node, name, places)
            else:
                yield name, places, node


def read_svd(path):
    """Maps the names that registers.h may use to their values: a plain macro's, and a function-like one's by n."""
    plain, indexed = {}, defaultdict(dict)
    peripherals = {node.findtext("name"): node for node in ElementTree.parse(path).iter("peripheral")}
    for peripheral, node in peripherals.items():
        for interrupt in node.iter("interrupt"):
            plain[f"{peripheral}_IRQ"] = number(interrupt, "value")
        layout = peripherals[node.get("derivedFrom", peripheral)].find("registers")
        for name, places, register in registers(layout, peripheral, [number(node, "baseAddress")]):
            if len(places) > 1:
                indexed[name] = dict(enumerate(places))
            else:
                plain[name] = places[0]
                if numbered := re.fullmatch(r"(.*\D)(\d)", name):
                    indexed[numbered[1]][int(numbered[2])] = places[0]
            for field in register.iter("field"):
                field_name, shift = f"{name}_{field.findtext('name')}", number(field, "lsb")
                largest = (2 << number(field, "msb") - shift) - 1
                plain[field_name] = largest << shift
                indexed[field_name] = {value: value << shift for value in (1, largest)}
                for choice in field.iter("enumeratedValue"):
                    plain[f"{field_name}_{choice.findtext('name').upper()}"] = number(choice, "value") << shift
    return plain, indexed


def evaluate(expression, n=None):
    return eval(re.sub(r"(?<=[0-9A-F])u\b", "", expression), {"__builtins__": {}, "REGISTER": int, "n": n})


def main():
    if "NRF52840_SVD" not in os.environ:
        sys.exit("Set NRF52840_SVD to the path of nrf52840.svd, from github.com/NordicSemiconductor/nrfx.")
    plain, indexed = read_svd(os.environ["NRF52840_SVD"])
    definitions = re.findall(r"^#define (?!REGISTER)(\w+)(\(n\))? +(.+)$", (PORT / "registers.h").read_text(), re.M)

    wrong = []
    for name, takes_n, expression in definitions:
        expected = indexed.get(name) if takes_n else {None: plain[name]} if name in plain else None
        if not expected or any(evaluate(expression, n) != value for n, value in expected.items()):
            wrong.append(f"{name} is {expression}, but the SVD has {expected or 'no such name'}")

    powers = re.search(r"int8_t settings\[\] = \{(.*?)\}", (PORT / "radio.c").read_text())[1].split(",")
    allowed = {value for name, value in plain.items() if name.startswith("RADIO_TXPOWER_TXPOWER_")}
    wrong += [f"The SVD has no power of {power} dBm" for power in map(int, powers) if power & 0xFF not in allowed]

    print(*wrong, f"{len(definitions)} definitions and {len(powers)} power levels, {len(wrong)} wrong", sep="\n")
    sys.exit(bool(wrong) or not definitions)


if __name__ == "__main__":
    main()
