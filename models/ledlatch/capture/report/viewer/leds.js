// Draws the LEDs over time, one to a row, and each frame's word on top of them.

const LEDS_HEIGHT = 520; // fits a laptop's screen under the pins; a chain of more LEDs than this scrolls
const LED_ROW_HEIGHT = clamp(Math.floor(LEDS_HEIGHT / data.leds), 1, 14);
const CHIP_HEIGHT = LED_ROW_HEIGHT * data.bits;
const CHIPS_DRAWN = Math.ceil(data.leds / data.bits);
const TEXT_HEIGHT = 12;
const LINE_HEIGHT = 16;
const DIGIT_WIDTH = 7.3;

const DARK_RGB = [24, 26, 33];
const LIT_RGB = [255, 176, 32];
const UNKNOWN_RGB = [108, 122, 150];

// While more than this share of the capture is in view, the overview picture is fine enough.
const OVERVIEW_SHARE = 0.7;
// A pixel is the mean of at most this many LED states, so that a fast PWM on a long chain still draws at once.
const MOST_STATES_A_PIXEL = Math.ceil(8192 / data.leds);

// For each LED, the shares of a stretch for which it is lit and unknown.
function ledShares(tile, from, until) {
  const lit = new Float64Array(data.leds);
  const unknown = new Float64Array(data.leds);
  const times = tile.ledStateTimes;
  const first = lastUpTo(times, from);
  let total = 0;
  for (let state = first; times[state] < until && state < first + MOST_STATES_A_PIXEL; state++) {
    const stateEnd = times[state + 1] ?? tile.end + 1;
    const length = Math.min(until, stateEnd) - Math.max(from, times[state]);
    total += length;
    for (let led = 0; led < data.leds; led++) {
      const level = tile.ledLevel(state, led);
      if (level === ON) lit[led] += length;
      else if (level) unknown[led] += length;
    }
  }
  return { lit: lit.map((time) => time / total), unknown: unknown.map((time) => time / total) };
}

// Each pixel is the mean over its time, so that PWM looks as it would to the eye. Gaps between tiles stay clear.
function detailedLeds(width) {
  const image = new ImageData(width, data.leds);
  for (let x = 0; x < width; x++) {
    const from = timeAt(LEFT_MARGIN + x);
    const tile = tileAt(from);
    if (!tile) continue;
    const { lit, unknown } = ledShares(tile, from, timeAt(LEFT_MARGIN + x + 1));
    for (let led = 0; led < data.leds; led++) {
      const glow = Math.sqrt(lit[led]); // the eye sees a dim LED as brighter than its duty
      const fog = unknown[led] * (1 - glow);
      const pixel = 4 * (led * width + x);
      for (let channel = 0; channel < 3; channel++) {
        const dark = DARK_RGB[channel];
        image.data[pixel + channel] = dark + (LIT_RGB[channel] - dark) * glow + (UNKNOWN_RGB[channel] - dark) * fog;
      }
      image.data[pixel + 3] = 255; // opaque
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width, height: data.leds });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function drawChipBorders(pen) {
  const colour = CHIP_HEIGHT < LINE_HEIGHT ? "#ffffff70" : "#fff";
  for (let chip = 1; chip < CHIPS_DRAWN; chip++) {
    box(pen, colour, LEFT_MARGIN, chip * CHIP_HEIGHT - 0.5, plotWidth(), 1);
  }
}

// Names each LED if there is room, and otherwise as many chips as fit.
function drawRowNames(pen) {
  if (LED_ROW_HEIGHT >= TEXT_HEIGHT) {
    for (let led = 0; led < data.leds; led++) {
      label(pen, `${data.display ? "output" : "LED"} ${led}`, LABEL_RIGHT, (led + 0.5) * LED_ROW_HEIGHT, "right");
    }
    return;
  }
  const chipsPerName = Math.ceil(LINE_HEIGHT / CHIP_HEIGHT);
  for (let chip = 0; chip < CHIPS_DRAWN; chip += chipsPerName) {
    label(pen, `chip ${chip}`, LABEL_RIGHT, chip * CHIP_HEIGHT + 7, "right");
  }
}

// Writes the word of each frame that stays long enough on the screen to hold it.
function drawWords(pen) {
  const wordWidth = DIGIT_WIDTH * Math.ceil(data.bits / 4) + 6;
  const endOfLastListed = allFramesAreListed() ? data.span : 0;
  for (let number = Math.max(0, lastUpTo(frameTimes, view[0])); frameTimes[number] < view[1]; number++) {
    const end = frameTimes[number + 1] ?? endOfLastListed;
    const left = Math.max(LEFT_MARGIN, xOf(frameTimes[number]));
    const right = Math.min(xOf(end), xOf(view[1]));
    if (right - left < wordWidth + 4) continue;
    const { hexOfChip } = frame(number);
    for (let chip = 0; chip < CHIPS_DRAWN; chip++) {
      box(pen, "#ffffffe0", left + 1, chip * CHIP_HEIGHT + 1, wordWidth, TEXT_HEIGHT + 1);
      label(pen, hexOfChip(chip), left + 4, chip * CHIP_HEIGHT + 8, "left", INK);
    }
  }
}

function drawLeds() {
  const height = LED_ROW_HEIGHT * data.leds;
  const pen = penFor($("leds"), height);
  const plot = [LEFT_MARGIN, 0, plotWidth(), height];
  const columnsPerPs = $("overview").naturalWidth / data.span;
  const overviewInView = [view[0] * columnsPerPs, 0, viewLength() * columnsPerPs, data.leds];
  pen.drawImage($("overview"), ...overviewInView, ...plot);
  if (viewLength() < OVERVIEW_SHARE * data.span) pen.drawImage(detailedLeds(plotWidth()), ...plot);
  drawChipBorders(pen);
  drawRowNames(pen);
  if (CHIP_HEIGHT >= LINE_HEIGHT) drawWords(pen);
}
