"""Writes tlc5916.csv: a made-up controller halves the LED current, and later dims with a pulse that spans one clock."""

from pathlib import Path

STEP_NS = 1000


class Controller:
    def __init__(self):
        self.levels = {"SDI": 0, "CLK": 0, "LE": 0, "nOE": 1}
        self.rows = []
        self.step()

    def step(self, **changes):
        self.levels |= changes
        self.rows.append(",".join(map(str, [STEP_NS * len(self.rows), *self.levels.values()])))

    def clocks(self, sdi, oe_n, le):
        for data, enable, latch in zip(sdi, oe_n, le, strict=True):
            self.step(CLK=0, SDI=data, nOE=enable, LE=latch)
            self.step(CLK=1)
        self.step(CLK=0)

    def send(self, word, oe_n="11111111"):
        self.clocks(f"{word:08b}", oe_n, le="00000000")
        self.step(LE=1)
        self.step(LE=0)

    def show(self, word, oe_n="11111111"):
        self.send(word, oe_n)
        for _ in range(20):
            self.step(nOE=0)
        self.step(nOE=1)


def capture_text():
    controller = Controller()
    controller.clocks("00000", oe_n="10111", le="00010")  # to special mode
    controller.send(0x03)
    controller.clocks("00000", oe_n="10111", le="00000")  # and back
    controller.show(0x01)
    controller.show(0x02, oe_n="11111011")
    controller.show(0x04)
    return "\n".join(["; Sample rate: 100 MHz", f"Time [ns],{','.join(controller.levels)}", *controller.rows, ""])


if __name__ == "__main__":
    Path(__file__).with_name("tlc5916.csv").write_text(capture_text())
