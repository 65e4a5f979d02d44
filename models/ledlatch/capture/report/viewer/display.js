// Draws a display's picture for the time of the playhead, and plays the pictures.

const SCREEN_WIDTH = 1000;
const WIDEST_PITCH = 28;
const NARROWEST_PITCH = 4;
const DOT_SHARE = 0.8;
const SCREEN_MARGIN = 12;
const PS_PER_MS = 1e9;
// The speed at first is the fastest at which the whole record takes this long to play.
const SHORTEST_PLAY_MS = 900;

// Filled by `startPlayer`: for each picture, the red, green and blue of each pixel or segment.
let pictureColours = [];
let pictureStarts = [];
let hasLed = [];
let drawnPicture;
let playing = null;

const rgbText = (rgb) => `rgb(${rgb.join()})`;

// Its number, or -1 in a part-scan, which has none.
function pictureAt(time) {
  const number = lastUpTo(pictureStarts, time);
  return number >= 0 && time <= data.display.pictures[number][1] ? number : -1;
}

function clearScreen(width, height) {
  Object.assign($("screen"), { width: width + 2 * SCREEN_MARGIN, height: height + 2 * SCREEN_MARGIN });
  const pen = $("screen").getContext("2d");
  box(pen, rgbText(data.display.board), 0, 0, $("screen").width, $("screen").height);
  pen.translate(SCREEN_MARGIN, SCREEN_MARGIN);
  return pen;
}

function drawDigits(colourOf) {
  const { shape, digits, dark } = data.display;
  const [boxWidth, boxHeight] = digits.box;
  const across = Math.min(shape[0], digits.perLine);
  const pen = clearScreen(across * boxWidth, Math.ceil(shape[0] / across) * boxHeight);
  for (let digit = 0; digit < shape[0]; digit++) {
    const [left, top] = [(digit % across) * boxWidth, Math.floor(digit / across) * boxHeight];
    digits.outlines.forEach((outline, segment) => {
      const led = digit * shape[1] + segment;
      if (!hasLed[led]) return;
      pen.fillStyle = pen.shadowColor = rgbText(colourOf(led));
      pen.shadowBlur = colourOf(led).join() === dark.join() ? 0 : 8;
      pen.beginPath();
      outline.forEach(([x, y]) => pen.lineTo(left + x, top + y));
      pen.fill();
    });
  }
}

// The pixels are drawn as squares, and then a mask with a round hole for each is laid over them.
function drawMatrix(colourOf) {
  const [height, width] = data.display.shape;
  const pitch = clamp(Math.floor(SCREEN_WIDTH / Math.max(width, height)), NARROWEST_PITCH, WIDEST_PITCH);
  const pixels = new ImageData(width, height);
  hasLed.forEach((isThere, led) => isThere && pixels.data.set([...colourOf(led), 255], 4 * led));
  const squares = Object.assign(document.createElement("canvas"), { width, height });
  squares.getContext("2d").putImageData(pixels, 0, 0);

  const mask = Object.assign(document.createElement("canvas"), { width: pitch, height: pitch });
  const maskPen = mask.getContext("2d");
  maskPen.fillStyle = rgbText(data.display.board);
  maskPen.rect(0, 0, pitch, pitch);
  maskPen.arc(pitch / 2, pitch / 2, (DOT_SHARE * pitch) / 2, 0, 2 * Math.PI);
  maskPen.fill("evenodd");

  const pen = clearScreen(width * pitch, height * pitch);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(squares, 0, 0, width * pitch, height * pitch);
  box(pen, pen.createPattern(mask, "repeat"), 0, 0, width * pitch, height * pitch);
}

function drawPicture(number) {
  if (number === drawnPicture) return;
  drawnPicture = number;
  const colourOf = (led) => (number < 0 ? UNKNOWN_RGB : pictureColours[number].subarray(3 * led, 3 * led + 3));
  (data.display.digits ? drawDigits : drawMatrix)(colourOf);
}

function movePlayhead(time) {
  playhead = clamp(time, 0, data.span);
  const number = pictureAt(playhead);
  const text = data.display.pictures[number]?.[2];
  const what = number < 0 ? "no whole scan is kept here" : `picture ${number + 1} of ${data.display.count}`;
  $("shown").textContent = `${timeText(playhead)}: ${what}${text ? `, "${text}"` : ""}`;
  $("position").value = playhead / data.span;
  drawPicture(number);
  drawPins();
}

function pause() {
  cancelAnimationFrame(playing);
  playing = null;
  $("play").textContent = "Play";
}

// It stops on the last picture, and not in the part-scan after that.
function play(follow) {
  const end = data.display.pictures.at(-1)[1];
  if (playhead >= end) movePlayhead(pictureStarts[0]);
  let lastMs = performance.now();
  function step() {
    const nowMs = performance.now();
    const time = Math.min(end, playhead + (nowMs - lastMs) * PS_PER_MS * $("speed").value);
    lastMs = nowMs;
    follow(time);
    movePlayhead(time);
    if (time < end) playing = requestAnimationFrame(step);
    else pause();
  }
  $("play").textContent = "Pause";
  step();
}

// `follow` is told each time that the player's own controls move to.
async function startPlayer(follow) {
  const { batches, batchSize, pictures, shape, first } = data.display;
  hasLed = (await unpack(data.display.hasLed)).rest();
  const colours = await Promise.all(batches.map(async (batch) => (await unpack(batch)).rest()));
  const pictureBytes = 3 * shape[0] * shape[1];
  pictureColours = pictures.map((_, number) =>
    colours[Math.floor(number / batchSize)].subarray((number % batchSize) * pictureBytes),
  );
  pictureStarts = pictures.map(([start]) => start);

  function jumpTo(time) {
    pause();
    follow(time);
    movePlayhead(time);
  }
  const turn = (step) => jumpTo(pictureStarts[clamp(lastUpTo(pictureStarts, playhead) + step, 0, pictures.length - 1)]);
  $("play").onclick = () => (playing === null ? play(follow) : pause());
  $("picture-before").onclick = () => turn(-1);
  $("picture-after").onclick = () => turn(1);
  $("position").oninput = () => jumpTo($("position").value * data.span);
  const speeds = [...$("speed").options].map((option) => option.value);
  $("speed").value = speeds.find((speed) => data.span / PS_PER_MS / speed >= SHORTEST_PLAY_MS) ?? speeds.at(-1);
  $("still").hidden = true;
  $("player").hidden = false;
  movePlayhead(pictureStarts[first]);
}
