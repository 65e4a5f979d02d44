"""Reading seven segments. `a` is the top one, `b` to `f` follow clockwise, and `g` is the middle one."""

from .arrays import Array, has_a_flag

SEGMENTS = "abcdefg"
#: Where a letter looks like a digit, as S and O do, it reads as the digit.
_SHAPES = {
    " ": [""],
    "0": ["abcdef"],
    "1": ["bc"],
    "2": ["abdeg"],
    "3": ["abcdg"],
    "4": ["bcfg"],
    "5": ["acdfg"],
    "6": ["acdefg"],
    "7": ["abc", "abcf"],
    "8": ["abcdefg"],
    "9": ["abcdfg", "abcfg"],
    "A": ["abcefg"],
    "b": ["cdefg"],
    "C": ["adef"],
    "c": ["deg"],
    "d": ["bcdeg"],
    "E": ["adefg"],
    "F": ["aefg"],
    "G": ["acdef"],
    "H": ["bcefg"],
    "h": ["cefg"],
    "I": ["ef"],
    "J": ["bcde", "bcd"],
    "L": ["def"],
    "n": ["ceg"],
    "o": ["cdeg"],
    "P": ["abefg"],
    "r": ["eg"],
    "t": ["defg"],
    "U": ["bcdef"],
    "u": ["cde"],
    "y": ["bcdfg"],
    "-": ["g"],
    "_": ["d"],
    "=": ["dg"],
    "°": ["abfg"],
}
_CHARACTERS = {shape: character for character, shapes in _SHAPES.items() for shape in shapes}


def read_digits(lit: Array, unknown: Array) -> str:
    """Both have a row for each digit, with the point last."""
    text = ""
    for (*segments, point), is_unknown in zip(lit.tolist(), has_a_flag(unknown).tolist(), strict=True):
        shape = "".join(name for name, is_lit in zip(SEGMENTS, segments, strict=True) if is_lit)
        text += ("?" if is_unknown else _CHARACTERS.get(shape, "?")) + "." * point
    return text
