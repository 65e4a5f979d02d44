"""Reads an FST with pywellen, in a process of its own: a damaged file can make pywellen abort.

`fst_worker.py FILE [SIGNAL BIT]...` prints a line with the timescale in seconds. For each bit
asked for there follow its changes: their count and ticks as int64, then their levels.
"""

import os
import sys
from array import array


def main(path: str, *signals: str) -> None:
    import pywellen

    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # pywellen prints remarks about sound files
    waveform = pywellen.Waveform(path)
    output.write(f"{waveform.timescale.factor}e{waveform.timescale.unit.to_exponent()}\n".encode())
    by_key = {str(variable.signal_ref).removeprefix("SignalId(")[:-1]: variable for variable in waveform.all_vars()}
    for key, bit in zip(signals[::2], map(int, signals[1::2]), strict=True):
        ticks, levels = array("q"), bytearray()
        for tick, value in by_key[key].signal:
            ticks.append(tick)
            # pywellen gives a number if every bit is known, and otherwise a string.
            character = str((value >> bit) & 1) if isinstance(value, int) else value[-1 - bit].lower()
            levels.append(ord(character))
        output.writelines([array("q", [len(ticks)]).tobytes(), ticks.tobytes(), levels])
    output.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
