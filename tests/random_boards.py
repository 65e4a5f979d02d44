"""Random boards made of the working idioms, and the same boards with one fault planted.

`python tests/random_boards.py 10000` checks so many of each, and prints the counts. A second number says with
which board to start.
"""

import sys
from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from math import ceil, exp, log
from multiprocessing import Pool
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from board_files import write_record
from ledlatch import LedlatchError, Part, all_parts
from ledlatch.capture import check_capture
from ledlatch.datasheet.function_table import opposite
from ledlatch.pin_names import roles
from waveforms import Board

SELDOM_POSSIBLE = ("below_threshold", "slow_edges", "latch_mid_word", "latch_inverted", "swapped_pins")


@dataclass(frozen=True)
class Recipe:
    seed: int
    part: Part
    chips: int
    half_ns: int  # of the clock's period
    record: str  # trace, analyser or scope
    latch: str  # pulse, select, before the next word, or open
    clock: str  # mode 0, mode 3, or shifts on the rise
    payload: str  # words, padded or chaser
    bus: str  # alone, own latches or selects
    pauses: str  # none, between bytes or interrupts
    is_cut: bool  # whether the record starts in mid-word
    fault: str = ""


def legal_recipe(seed):
    random = Random(seed)
    part, chips = random.choice(all_parts()), random.choice([1, 1, 2, 3, 4, 6])
    slowest_figure_ns = max(*part.limits_ps().values(), *part.delays_ps().values()) / 1000
    latch = random.choice(["pulse", "select", "before the next word", *["open"] * part.table.transparent])
    payload = random.choice(["words", "words", "padded", "chaser"])
    # Behind an open latch another device's bytes would show, and a chaser's picture would be shifted away.
    others_may_pass = payload != "chaser" and (latch == "pulse" or (latch == "select" and not part.table.transparent))
    return Recipe(
        seed=seed,
        part=part,
        chips=chips,
        half_ns=100 * ceil(exp(random.uniform(log(4 * slowest_figure_ns), log(200_000))) / 100),
        record=random.choice(["trace", "analyser", "analyser", *["scope"] * (part.bits * chips <= 32)]),
        latch=latch,
        clock=random.choice(["mode 0", "mode 0", "mode 3", "shifts on the rise"]),
        payload=payload,
        bus=random.choice(["alone", "own latches" if latch == "pulse" else "selects"]) if others_may_pass else "alone",
        pauses=random.choice(["none", "between bytes", "interrupts"]),
        is_cut=random.random() < 0.3,
    )


def with_a_fault(recipe):
    """One of the faults that such a board can have, and that such a record can show."""
    table, is_chaser = recipe.part.table, recipe.payload == "chaser"
    is_pulsed_after_a_word = recipe.latch == "pulse" and not is_chaser
    is_plain = is_pulsed_after_a_word and recipe.bus == "alone"
    possible = {
        "spi_mode": True,
        "frame_length": True,
        "never_enabled": recipe.latch != "open",  # that would also leave it without frames
        "never_latched": True,
        "held_in_reset": table.direct is not None,
        "floating_pin": recipe.record == "trace",
        "glitch": recipe.record == "analyser",
        "contact_bounce": recipe.record != "scope",
        "below_threshold": recipe.record == "scope",
        "slow_edges": recipe.record == "scope" and bool(recipe.part.ratings.inputs.slowest_edge_ns),
        "ghosting": table.transparent and not is_chaser and recipe.bus == "alone",
        "latch_mid_word": is_plain,
        "latch_inverted": is_plain,
        "swapped_pins": is_plain and recipe.payload == "words",
    }
    names = [name for name, can_be in possible.items() if can_be]
    (fault,) = Random(recipe.seed + 1).choices(names, weights=[5 if name in SELDOM_POSSIBLE else 1 for name in names])
    if fault == "contact_bounce":  # a hand is slow
        recipe = replace(recipe, half_ns=200_000_000, pauses="none")
    if fault == "slow_edges":  # and such a clock must be slow enough to get anywhere
        recipe = replace(recipe, half_ns=max(recipe.half_ns, 100_000))
    return replace(recipe, fault=fault)


class Controller:
    """Sends a recipe's traffic. `sent` has the words that the chain must then have held."""

    def __init__(self, recipe):
        self.recipe, self.random, self.half = recipe, Random(recipe.seed + 2), recipe.half_ns
        part, fault = recipe.part, recipe.fault
        table, self.bits = part.table, part.bits * recipe.chips
        self.active, self.idle = table.latch_active, table.idle[table.latch]
        enable = roles(part)["enable"]
        self.lit, self.blanked = {enable: table.idle[enable]}, {enable: opposite(table.idle[enable])}
        self.mode = "mode 1" if fault == "spi_mode" else recipe.clock
        rests_active = recipe.latch in ("select", "open") or (fault == "latch_inverted" and table.transparent)
        levels = {table.clock: str(int(self.mode == "mode 3")), table.latch: self.active if rests_active else self.idle}
        self.board = Board(part, recipe.chips, **levels, **(self.blanked if recipe.latch == "open" else {}), other="0")
        self.padding = self.random.choice(["0" * 8, "1" * 8, self.some_bits(16), "0" * (-self.bits % 32 or 32)])
        self.sent = self.pictures()
        self.faulty_frame = self.random.randrange(2, len(self.sent))
        for number, word in enumerate(self.sent):
            self.send_frame(number, word)
            if number == 0 and recipe.is_cut:
                self.cut_the_start_off()
        self.wait(40)

    def cut_the_start_off(self):
        times = list(self.board.rows)
        self.board.rows = {time: self.board.rows[time] for time in times[self.random.randrange(len(times)) :]}

    def some_bits(self, count):
        return f"{self.random.getrandbits(count):0{count}b}"

    def pictures(self):
        if self.recipe.payload == "chaser":
            return ["1", "0", "1", "1", *self.some_bits(self.bits + 4)]
        # Words begin and end with both levels. Without that, some faults are the very same waveform as a legal board.
        ends = [("10", "1"), ("01", "0"), ("10", "0"), ("01", "1")] * 3
        return [first + self.some_bits(self.bits - 3) + last for first, last in ends[: self.random.randint(5, 9)]]

    def wait(self, halves=1, **levels):
        self.board.set(int(halves * self.half), **levels)

    def shift(self, bits):
        if self.mode == "shifts on the rise":
            self.wait(data=bits[0])
        for place, bit in enumerate(bits):
            is_new_byte = place and (len(bits) - place) % 8 == 0
            is_interrupted = place and self.recipe.pauses == "interrupts" and self.random.random() < 0.02
            if is_interrupted or (is_new_byte and self.recipe.pauses == "between bytes"):
                self.wait(12)
            if self.mode in ("mode 0", "mode 3"):
                self.wait(clock=0, data=bit)
                self.wait(clock=1)
            else:
                self.wait(clock=1)
                self.wait(0.25, data=bit if self.mode == "mode 1" else bits[place + 1 : place + 2] or "0")
                self.wait(0.75, clock=0)
        self.wait(clock=int(self.mode == "mode 3"))

    def pulse(self):
        is_inverted = self.recipe.fault == "latch_inverted"
        self.wait(latch=self.idle if is_inverted else self.active)
        self.wait(latch=self.active if is_inverted else self.idle)

    def bits_of_frame(self, number, word):
        recipe = self.recipe
        bits = (self.padding if recipe.payload == "padded" else "") + word
        if recipe.fault == "frame_length" and number == self.faulty_frame:
            return bits + "0" if len(bits) == 1 or self.random.random() < 0.5 else bits[: -self.random.randint(1, 3)]
        return bits

    def send_frame(self, number, word):
        recipe, bits = self.recipe, self.bits_of_frame(number, word)
        self.wait(self.random.choice([2, 60]) if recipe.fault not in ("latch_mid_word", "latch_inverted") else 600)
        if recipe.bus != "alone":
            self.shift(self.some_bits(8 * self.random.randint(1, 3)))
            if recipe.bus == "own latches":
                self.wait(other=1)
                self.wait(other=0)
        if recipe.fault == "ghosting" and number == self.faulty_frame:
            self.wait(latch=self.active, **self.lit)
            self.shift(bits)
            self.finish_ghosting()
        elif recipe.fault == "latch_mid_word" and len(bits) > 3:
            self.shift(bits[:-3])
            self.pulse()
            self.shift(bits[-3:])
        elif recipe.fault == "latch_inverted" and not recipe.part.table.transparent:
            self.wait(latch=1)
            self.shift(bits)
            self.wait(latch=0)
        else:
            self.send_legally(bits)

    def finish_ghosting(self):
        if self.recipe.latch == "open":
            self.wait(**self.blanked)
            self.wait(**self.lit)
        else:
            self.wait(latch=self.idle)

    def send_legally(self, bits):
        style = self.recipe.latch
        if style in ("select", "open"):
            self.wait(**(self.blanked if style == "open" else {"latch": self.idle}))
            self.shift(bits)
            self.wait(**(self.lit if style == "open" else {"latch": self.active}))
            return
        self.shift(bits)
        if style == "before the next word":
            self.wait(200)
        self.pulse()


def plant_on_the_wires(recipe, board):
    """The faults that are not in the controller's code."""
    table, random, rows = recipe.part.table, Random(recipe.seed + 3), board.rows
    enable = roles(recipe.part)["enable"]
    stuck = {
        "never_latched": {table.latch: table.idle[table.latch]},
        "never_enabled": {enable: opposite(table.idle[enable])},
        "held_in_reset": {table.direct.pin: table.direct.active} if table.direct else {},
        "floating_pin": {random.choice([pin for pin in recipe.part.pins if pin != table.clock]): "z"},
    }
    swapped = random.sample([table.data, table.clock, table.latch], 2) if recipe.fault == "swapped_pins" else []
    for levels in rows.values():
        levels.update(stuck.get(recipe.fault, {}))
        levels.update(zip(swapped, [levels[pin] for pin in reversed(swapped)], strict=True))
    if recipe.fault == "contact_bounce":
        times = list(rows)
        for before, time in pairwise(times):
            if rows[before][table.clock] < rows[time][table.clock] and random.random() < 0.6:
                rows[time + 300_000] = rows[time] | {table.clock: "0"}
                rows[time + 700_000] = rows[time]
        board.rows = dict(sorted(rows.items()))


def outcome(recipe, folder):
    """What is wrong with our report on this board; empty if nothing is."""
    controller = Controller(recipe)
    plant_on_the_wires(recipe, controller.board)
    pins = write_record(recipe, controller.board, folder / "board")
    try:
        report = check_capture(recipe.part, folder / "board", pins=pins, chips=recipe.chips)
    except LedlatchError as error:
        return f"refused: {error}"
    hints = [hint.name for hint in report.hints if hint.fault]
    if recipe.fault:
        is_named = report.verdict != "clean" and report.hints[:1] and report.hints[0].name == recipe.fault
        return "" if is_named else f"{report.verdict}, with {hints}"
    if report.verdict != "clean":
        return f"{report.verdict}, with {hints}: {report.reasons}"
    tape = "".join(controller.sent)
    return "" if report.frames[-1].word == tape[-controller.bits :] else "clean, but its last word is misread"


def outcomes(seed):
    with TemporaryDirectory() as folder:
        recipes = (legal := legal_recipe(seed), with_a_fault(legal))
        return [(replace(recipe, part=recipe.part.name), outcome(recipe, Path(folder))) for recipe in recipes]


def main(count, first=0):
    totals, misses = Counter(), Counter()
    with Pool() as pool:
        for recipe, wrong in chain.from_iterable(pool.imap(outcomes, range(10 * first, 10 * (first + count), 10), 20)):
            totals[recipe.fault or "legal"] += 1
            if wrong:
                misses[recipe.fault or "legal"] += 1
                print(recipe, wrong, flush=True)
    for kind, total in totals.most_common():
        print(f"{kind:16} {total:6,} boards, {misses[kind]:,} wrong")
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
