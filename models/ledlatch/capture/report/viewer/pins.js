// Draws the time axis, the pins' waveforms and the marks.

const AXIS_HEIGHT = 36;
const PIN_ROW_HEIGHT = 26;
const SWING = 16;
const LINE_WIDTH = 1.5;
const TICK_SPACING = 130; // room for the longest time
const HATCH_SPACING = 8;
const PINS_BOTTOM = AXIS_HEIGHT + PIN_ROW_HEIGHT * data.pins.length;

const LANE_COLOUR = "#eef1f6";
const GRID_COLOUR = "#cfd5e0";
const UNKNOWN_PIN_COLOUR = "#b6bfcf";
const HATCH_COLOUR = "#8a94a8";
const PLAYHEAD_COLOUR = "#1f6feb";
const MARK_COLOURS = {
  violation: "#c62a1c",
  mismatch: "#c62a1c",
  inconclusive: "#9a6700",
  frame: "#6b3fc2",
  glitch: "#0a7285",
  scan: "#b3259b",
};

// A flag for each level that a pin has within one pixel. Higher flags are X and Z.
const WAS_LOW = 1;
const WAS_HIGH = 2;
const WAS_BOTH = WAS_LOW | WAS_HIGH;

let chosenMark = null;
// The time whose picture a display shows; null for a chain.
let playhead = null;

const laneTop = (row) => AXIS_HEIGHT + PIN_ROW_HEIGHT * row + 4;

function levelFlagsAt(pin, x) {
  const from = timeAt(x);
  const until = timeAt(x + 1);
  const firstTile = tileAt(from);
  if (!firstTile) {
    const overviewColumn = Math.floor((from / data.span) * pin.levels.length);
    return parseInt(pin.levels[overviewColumn] ?? "0", 16);
  }
  let flags = 0;
  for (let number = tiles.indexOf(firstTile); tiles[number]?.start < until && flags !== WAS_BOTH; number++) {
    const { times, codes } = tiles[number];
    for (let row = Math.max(0, lastUpTo(times, from)); times[row] <= until; row++) {
      const level = (codes[row] >>> (2 * pin.slot)) & 0b11;
      flags |= 1 << level;
    }
  }
  return flags;
}

function drawAxis(pen) {
  const shortestStep = (viewLength() * TICK_SPACING) / plotWidth();
  const powerOfTen = 10 ** Math.floor(Math.log10(shortestStep));
  const step = powerOfTen * [1, 2, 5, 10].find((factor) => factor * powerOfTen >= shortestStep);
  const firstTick = Math.ceil((view[0] + data.start) / step) * step - data.start;
  for (let time = firstTick; time <= view[1]; time += step) {
    const x = xOf(time);
    const isNearRightEdge = x > LEFT_MARGIN + plotWidth() - 50;
    box(pen, GRID_COLOUR, x, 16, 1, PINS_BOTTOM);
    label(pen, timeText(time, step), x, 8, isNearRightEdge ? "right" : "center");
  }
}

function shadeMark(pen, mark) {
  const left = Math.max(LEFT_MARGIN, xOf(mark.start));
  const right = Math.min(LEFT_MARGIN + plotWidth(), xOf(mark.end));
  const translucent = `${MARK_COLOURS[mark.kind]}30`;
  if (left <= right) box(pen, translucent, left, AXIS_HEIGHT - 4, Math.max(2, right - left), PINS_BOTTOM);
}

function drawWaveform(pen, pin, top) {
  label(pen, pin.name, LABEL_RIGHT, top + SWING / 2, "right", INK);
  const right = LEFT_MARGIN + plotWidth();
  for (let x = LEFT_MARGIN; x < right; x++) {
    const flags = levelFlagsAt(pin, x);
    if (flags === WAS_LOW) box(pen, INK, x, top + SWING - LINE_WIDTH, 1, LINE_WIDTH);
    else if (flags === WAS_HIGH) box(pen, INK, x, top, 1, LINE_WIDTH);
    else if (flags === WAS_BOTH) box(pen, INK, x, top, 1, SWING);
    else if (flags) box(pen, UNKNOWN_PIN_COLOUR, x, top, 1, SWING);
  }
}

function hatchGapsBetweenTiles(pen) {
  const right = LEFT_MARGIN + plotWidth();
  for (let x = LEFT_MARGIN; x < right; x++) {
    if (tileAt(timeAt(x))) continue;
    for (let y = AXIS_HEIGHT + (x % HATCH_SPACING); y < PINS_BOTTOM; y += HATCH_SPACING) {
      box(pen, HATCH_COLOUR, x, y, 1, 1);
    }
  }
}

function drawPins() {
  const pen = penFor($("pins"), PINS_BOTTOM + 4);
  data.pins.forEach((_, row) => box(pen, LANE_COLOUR, LEFT_MARGIN, laneTop(row), plotWidth(), SWING));
  drawAxis(pen);
  if (chosenMark) shadeMark(pen, chosenMark);
  data.pins.forEach((pin, row) => drawWaveform(pen, pin, laneTop(row)));
  hatchGapsBetweenTiles(pen);
  const headIsInView = playhead !== null && view[0] <= playhead && playhead <= view[1];
  if (headIsInView) box(pen, PLAYHEAD_COLOUR, xOf(playhead) - 1, AXIS_HEIGHT - 18, 2, PINS_BOTTOM);
  for (const mark of data.marks) {
    const isInView = view[0] <= mark.end && mark.end <= view[1];
    if (isInView) label(pen, "▼", xOf(mark.end), AXIS_HEIGHT - 10, "center", MARK_COLOURS[mark.kind]);
  }
}
