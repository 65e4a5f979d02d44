// What the two canvases share: the stretch of time in view, and a few strokes. Lengths are CSS pixels.

const LEFT_MARGIN = 76; // room for a pin's name
const RIGHT_MARGIN = 8;
const LABEL_RIGHT = LEFT_MARGIN - 6;
const INK = "#1d2330";
const QUIET_INK = "#566074";

let view = [0, data.span];

const viewLength = () => view[1] - view[0];
const plotWidth = () => Math.max(1, $("pins").clientWidth - LEFT_MARGIN - RIGHT_MARGIN);
const xOf = (time) => LEFT_MARGIN + ((time - view[0]) / viewLength()) * plotWidth();
const timeAt = (x) => view[0] + ((x - LEFT_MARGIN) / plotWidth()) * viewLength();

// Sizes and clears the canvas.
function penFor(canvas, height) {
  canvas.style.height = `${height}px`;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px ui-monospace, monospace";
  pen.textBaseline = "middle";
  pen.imageSmoothingEnabled = false;
  return pen;
}

function box(pen, colour, x, y, width, height) {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}

function label(pen, text, x, y, align, colour = QUIET_INK) {
  pen.textAlign = align;
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}
