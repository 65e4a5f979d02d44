"""What the eye makes of a time or a difference. The manual's page on displays states these figures."""

from ledlatch.units import SECOND

MILLISECOND = SECOND // 1000

#: A slower refresh is a fault, and up to the second figure it gets a note.
FLICKER_HZ, STEADY_HZ = 60, 100
#: Light that repeats within this time is one flickering picture. If it is slower, it is a blinking or moving one.
SLOWEST_CYCLE_PS = 50 * MILLISECOND
#: A row that is held for longer than this, and than so many scans, interrupts the scan.
SHORTEST_PAUSE_PS, SCANS_IN_A_PAUSE = 10 * MILLISECOND, 3
#: Two times lit look alike if they differ by no more than this share. Interrupts and sampling cause less.
ALIKE = 0.1
#: A row that is lit this many times as long as another looks brighter.
UNEVEN = 1.5
#: Of a fully lit LED's light. The first is half a step of an 8-bit picture. The second is for a board with no enable,
#: whose controller cannot move the rows and the word in one instant.
FAINTEST_GHOST, FAINTEST_UNAVOIDABLE_GHOST = 0.002, 0.01
