"""The golden model and the timing checker, vectorised. Nothing here knows a file format.

A capture can hold a hundred million pin changes, far too many to step a Python model through. Three
ideas let NumPy do the work instead, with the same results:

1. A chip has only a few pins, so only a few different changes of them ever occur. Each is looked up
   once in the function table and given a number (`pin_changes.py`). A chunk of the capture is then an
   array of those numbers, and "every rising clock" is one array operation (`classified_chunk.py`).
2. The shift register is never shifted. All the bits that enter it are laid end to end on one tape,
   and its contents at any moment are a window on that tape (`words.py`, `registers.py`).
3. Most chunks break no timing rule, and the distances between neighbouring rows are enough to prove
   that for every rule at once (`interval_bounds.py`). Only otherwise is each interval measured.

`engine.py` takes each chunk through the stages. A stage has `run`, for the next chunk, and `forget`,
for a gap in the record. It carries what it needs from one chunk to the next, so that no result depends
on where the chunks are cut.
"""
