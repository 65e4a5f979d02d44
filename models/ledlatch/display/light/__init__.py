"""From what the rows and columns do to pictures and findings. Nothing here knows a chip or a file format.

The words, from the smallest to the largest:

    state    a time in which no row and no column changes (`states.py`)
    showing  one latched word on one row. It is *proper* if it is meant for that row, or else a ghost (`showings.py`)
    visit    the proper showings of one row, one after another
    pass     the visits until a row comes round again (`passes.py`)
    scan     the passes that make a whole picture: one, or one for each bit plane or step of a PWM (`cycles.py`)
    still    a time in which nothing is scanned (`stills.py`)
    picture  scans that follow each other and look alike (`album.py`)

`meter.py` takes the states through all of that, a window at a time. An LED's light is always summed from
the states themselves, so a wrong guess at the scan can only move the borders between pictures.
"""
