"""The FPGA boards: their headers, their PLLs and how each is programmed."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from itertools import product
from typing import Any

from amaranth.hdl import Instance

from ledlatch import LedlatchError, Part
from ledlatch.errors import missing_extra, unknown
from ledlatch.units import format_hz


@dataclass(frozen=True)
class Pll:
    output_hz: float
    #: Makes the primitive from the reference clock, the output clock and the lock signal.
    instance: Callable[[Any, Any, Any], Any]


def _ice40_plls(reference_hz: float) -> Iterator[Pll]:
    """Limits from Lattice's iCE40 sysCLOCK PLL guide: a 10 to 133 MHz detector, a 533 to 1066 MHz VCO."""
    for feedback, output in product(range(1, 129), range(1, 7)):
        if 533e6 <= reference_hz * feedback <= 1066e6:
            settings = {"p_DIVR": 0, "p_DIVF": feedback - 1, "p_DIVQ": output, "p_FILTER_RANGE": 1}

            def instance(source: Any, clock: Any, locked: Any, settings: Any = settings) -> Any:
                return Instance(
                    "SB_PLL40_CORE", **settings, p_FEEDBACK_PATH="SIMPLE", i_RESETB=1, i_BYPASS=0,
                    i_REFERENCECLK=source, o_PLLOUTGLOBAL=clock, o_LOCK=locked,
                )  # fmt: skip

            yield Pll(reference_hz * feedback / 2**output, instance)


def _ecp5_plls(reference_hz: float) -> Iterator[Pll]:
    """The output is the feedback; its divider puts the VCO near 600 MHz, the middle of its range."""
    for divide, multiply in product(range(1, int(reference_hz // 10e6) + 1), range(1, 33)):
        output_hz = reference_hz * multiply / divide
        output = max(1, round(600e6 / output_hz))
        if 400e6 <= output_hz * output <= 800e6:
            settings = {"p_CLKI_DIV": divide, "p_CLKFB_DIV": multiply, "p_CLKOP_DIV": output}
            settings["p_CLKOP_CPHASE"] = output - 1

            def instance(source: Any, clock: Any, locked: Any, settings: Any = settings) -> Any:
                return Instance(
                    "EHXPLLL", **settings, p_FEEDBK_PATH="CLKOP", p_CLKOP_ENABLE="ENABLED",
                    a_ICP_CURRENT="12", a_LPF_RESISTOR="8", a_MFG_ENABLE_FILTEROPAMP="1", a_MFG_GMCREF_SEL="2",
                    i_CLKI=source, i_CLKFB=clock, i_RST=0, i_STDBY=0, o_CLKOP=clock, o_LOCK=locked,
                )  # fmt: skip

            yield Pll(output_hz, instance)


@dataclass(frozen=True)
class Family:
    name: str
    plls: Callable[[float], Iterator[Pll]]
    tools: tuple[str, ...]
    bitstream_suffix: str
    cells: tuple[str, ...]  # nextpnr's names for the parts of a logic cell; the most used one counts
    pad_attributes: Mapping[str, str]
    synthesis_options: str = ""


ICE40 = Family(
    "iCE40", _ice40_plls, ("yosys", "nextpnr-ice40", "icepack"), ".bin", ("ICESTORM_LC",), {"IO_STANDARD": "SB_LVCMOS"}
)
ECP5 = Family(
    "ECP5",
    _ecp5_plls,
    ("yosys", "nextpnr-ecp5", "ecppack"),
    ".bit",
    ("TRELLIS_COMB", "TRELLIS_FF"),
    {"IO_TYPE": "LVCMOS33"},
    "-nowidelut",
)


@dataclass(frozen=True)
class Die:
    """Where the direct style pins cells down: delay cells far apart, and latches close together."""

    #: The column and row of two logic tiles, the lower row first. The next five rows inward hold logic too.
    corners: tuple[tuple[int, int], tuple[int, int]]
    crossing_ps: int  # roughly the least that a route from one to the other takes
    #: A logic tile beside the first clock pin, where the latches can huddle.
    hub: tuple[int, int] | None = None
    #: Whether the placer always scatters them too far. If not, they huddle only when nothing else has worked.
    is_wide: bool = False


@dataclass(frozen=True)
class Board:
    name: str
    family: Family
    platform_class: str  # in amaranth_boards
    programmer: tuple[str, ...]
    die: Die
    aliases: tuple[str, ...] = ()
    #: Header pins that the board also wires to something amaranth-boards does not list.
    shared: tuple[str, ...] = ()
    #: Free on most versions of the board. They are given out last, with this warning.
    doubtful: Mapping[str, str] = field(default_factory=dict)
    #: What is printed on the board, for connectors that amaranth-boards calls something else.
    labels: Mapping[str, str] = field(default_factory=dict)
    #: Where `programmer` loads only the SRAM: the command that writes the flash.
    flasher: tuple[str, ...] = ()
    jumpers: str = ""
    #: The header pins that lie at an input of the global clock network, the most useful first.
    clock_pins: tuple[str, ...] = ()
    #: Header pins that are far from the first of them on the die, by how their names begin.
    remote_pins: tuple[str, ...] = ()

    def platform(self) -> Any:
        module, _, name = self.platform_class.partition(".")
        try:
            return getattr(import_module(f"amaranth_boards.{module}"), name)()
        except ImportError:
            raise missing_extra("amaranth-boards", "fpga") from None

    def header_pins(self) -> dict[str, str]:
        """The FPGA ball behind each header pin that nothing else on the board uses."""
        platform = self.platform()
        fitted = [resource for resource in platform.resources.values() if "gpio" not in resource.name]
        taken = {ball for resource in fitted for ball in _balls(resource)}
        pins = {
            f"{connector.name}{connector.number}.{pin}".upper(): ball
            for connector in platform.connectors.values()
            for pin, ball in connector.mapping.items()
        }
        return {pin: ball for pin, ball in pins.items() if ball not in taken and pin not in self.shared}

    def pll(self, at_least_hz: float) -> Pll:
        """The slowest clock that the PLL can make which is fast enough."""
        plls = list(self.family.plls(self.platform().default_clk_frequency))
        if fast_enough := [pll for pll in plls if pll.output_hz >= at_least_hz]:
            return min(fast_enough, key=lambda pll: pll.output_hz)
        raise LedlatchError(f"the PLL on {self.name} cannot reach {format_hz(at_least_hz)}")


def _balls(resource: Any) -> Iterator[str]:
    for item in resource.ios:
        if hasattr(item, "ios"):
            yield from _balls(item)
        else:
            yield from item.names if hasattr(item, "names") else item.p.names + item.n.names


def _ulx3s_pairs(*numbers: int) -> tuple[str, ...]:
    return tuple(f"GPIO0.{number}{side}" for number in numbers for side in "+-")


BOARDS = (
    Board(
        "icestick",
        ICE40,
        "icestick.ICEStickPlatform",
        ("iceprog",),
        Die(((1, 1), (12, 16)), 2_500),
        labels={"PMOD0": "J2"},
    ),
    Board(
        "hx8k",
        ICE40,
        "ice40_hx8k_b_evn.ICE40HX8KBEVNPlatform",
        ("iceprog", "-S"),
        Die(((1, 1), (32, 32)), 3_600, hub=(32, 15)),
        aliases=("ice40-hx8k-b-evn", "ice40-hx8k", "hx8k-breakout", "ice40-hx8k-breakout"),
        flasher=("iceprog",),
        jumpers="For the SRAM, fit J6 1-2 and 3-4 and remove J7. For the flash, fit J6 1-3 and 2-4, and J7.",
        clock_pins=("J2.25", "J3.22", "J4.28"),  # the GBIN balls H16, R9 and G1
        remote_pins=("J1.",),
    ),
    *(
        Board(
            f"ulx3s-{size}f",
            ECP5,
            f"ulx3s.ULX3S_{size}F_Platform",
            ("openFPGALoader", "-b", "ulx3s"),
            # On either side of the clock pins. The true corners are so far off that one cell would be too slow.
            Die(((clock_column - 17, 2), (clock_column + 17, 7)), 1_700, hub=(clock_column, 2), is_wide=True),
            aliases=("ulx3s",) * (size == 85),
            shared=_ulx3s_pairs(*range(11, 18)),  # 11 to 13 also go to its ESP32, and 14 to 17 to its ADC
            doubtful=dict.fromkeys(_ulx3s_pairs(9, 10), "goes to the ESP32 too on a v1.7 board"),
            flasher=("openFPGALoader", "-b", "ulx3s", "-f"),
            clock_pins=("GPIO0.0+", "GPIO0.1+"),  # the PCLK balls B11 and A10
            remote_pins=_ulx3s_pairs(7, 8, 18, 19, 20, 21),
        )
        for size, clock_column in ((12, 30), (25, 30), (45, 39), (85, 64))
    ),
)


def get_board(name: str) -> Board:
    def plain(text: str) -> str:
        return re.sub(r"[-_ ]", "", text.lower())

    for board in BOARDS:
        if plain(name) in map(plain, (board.name, *board.aliases)):
            return board
    raise unknown("board", name, (board.name for board in BOARDS))


def chip_pins(part: Part, chips: int) -> list[str]:
    return [*part.pins, *part.serial_pins, *(f"{part.parallel}[{i}]" for i in range(part.chain_bits(chips)))]
