"""What the user knows of the board. Of anything left out, it may ask all that the old part allowed."""

from dataclasses import dataclass, replace

from ledlatch.budget.load import load_of
from ledlatch.budget.operating_point import Design, check_sense, only_sources, require_range
from ledlatch.budget.packages import best_package
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Corner
from ledlatch.errors import LedlatchError
from ledlatch.pin_names import by_pin, essential_pins

_ROOM_C = 25
_FASTEST_HZ = 1e9


@dataclass(frozen=True)
class Board:
    vcc_v: float | None = None
    led_supply_v: float | None = None
    led_vf_v: float | None = None
    current_ma: float | None = None
    rc_ohms: float | None = None  # the old part's setting resistor, in place of the current
    logic_v: float | None = None
    clock_hz: float | None = None
    #: Inputs that stay at their idle level, and the serial output if nothing reads it. By name or by role.
    unused: tuple[str, ...] = ()

    def vcc_at(self, old_corner: Corner) -> float:
        """The chip's supply: as given, or else the usual one of the old part's corner."""
        return old_corner.nominal_v if self.vcc_v is None else self.vcc_v

    def resolved(self, old: Part, corner: Corner) -> "Board":
        """Checked for sense, with the old part's own names for the pins, and the current in place of its resistor."""
        require_range("the clock", self.clock_hz, 0, _FASTEST_HZ, " Hz")
        require_range("the LED supply", self.led_supply_v, 0, 250, " V")
        if self.led_vf_v is not None:
            if self.led_supply_v is None:
                raise LedlatchError("the LED's forward voltage tells nothing without the LED supply: give that too")
            if not 0 < self.led_vf_v < self.led_supply_v:
                raise LedlatchError(f"an LED of {self.led_vf_v:g} V cannot light from {self.led_supply_v:g} V")
        design = self.design(old, corner, self.vcc_at(corner), old.bits)
        current_ma = load_of(old, design).current_ma if self.rc_ohms else self.current_ma
        return replace(self, current_ma=current_ma, rc_ohms=None, unused=self._unused_pins(old))

    def _unused_pins(self, old: Part) -> tuple[str, ...]:
        pins = []
        for name in self.unused:
            (pin,) = by_pin(old, {name: None}, others=(old.link.pin, "serial", *old.serial_pins))
            if pin in essential_pins(old):
                raise LedlatchError(f"no board can do without {pin}: data, clock and latch are always used")
            pins.append(old.link.pin if pin == "serial" else pin)
        return tuple(dict.fromkeys(pins))

    def design(self, part: Part, corner: Corner, vcc_v: float, lit: int, sources: bool = False) -> Design:
        """One chip of `part` on this board, in its best package. `sources` says that the LEDs go to ground."""
        ambient_c = min(max(_ROOM_C, corner.ambient_c[0]), corner.ambient_c[1])
        sources = only_sources(part) or (sources and part.stored_1_gives == "H")
        # Outputs that source feed the LEDs from VCC, so the figures for another supply do not apply to them.
        supply_applies = self.led_supply_v is not None and (self.led_supply_v == vcc_v or not sources)
        design = Design(
            corner=corner,
            package=best_package(part, ambient_c),
            vcc_v=vcc_v,
            ambient_c=ambient_c,
            led_supply_v=self.led_supply_v if supply_applies and self.led_supply_v else vcc_v,
            led_vf_v=self.led_vf_v if supply_applies else None,
            current_ma=self.current_ma,
            rc_ohms=self.rc_ohms,
            lit=lit,
            duty=1,
            common_cathode=sources,
            logic_v=self.logic_v,
        )
        check_sense(part, design)
        return design
