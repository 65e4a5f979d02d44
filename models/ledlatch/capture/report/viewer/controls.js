// Zooming, panning, choosing a mark, and the table of frames.

const SHORTEST_VIEW = 1000; // a nanosecond
const DRAG_PIXELS = 3; // a hand that moves less than this was clicking
const MARK_PIXELS = 8; // a click this near to a mark is on it
const WHEEL_PER_DOUBLING = 200; // about two notches of a mouse wheel

const markRows = [...document.querySelectorAll("#marks tr")];
let framePage = 0;

function setView(wantedStart, wantedLength) {
  const length = Math.min(data.span, Math.max(SHORTEST_VIEW, wantedLength));
  const start = clamp(wantedStart, 0, data.span - length);
  view = [start, start + length];
  const aboutOnePixel = length / 1000;
  $("range").textContent = `${timeText(view[0], aboutOnePixel)} to ${timeText(view[1], aboutOnePixel)}`;
  drawPins();
  drawLeds();
}

function zoom(factor, fixedTime = (view[0] + view[1]) / 2) {
  setView(fixedTime - (fixedTime - view[0]) * factor, viewLength() * factor);
}

function pan(shareOfView) {
  setView(view[0] + shareOfView * viewLength(), viewLength());
}

// The waveform turns a page when the display's time runs off it.
function keepInView(time) {
  if (time < view[0] || time > view[1]) setView(time, viewLength());
}

function bringIntoView(start, end, margin) {
  setView(start - margin, end - start + 2 * margin);
  $("caption").scrollIntoView({ block: "nearest" });
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// A frame's word, the farthest chip first.
function wordSpans({ hexOfChip }) {
  const chips = [...Array(data.chips).keys()].reverse();
  return chips.map((chip) => Object.assign(element("span", "", hexOfChip(chip)), { title: `chip ${chip}` }));
}

function frameRow(number) {
  const shown = frame(number);
  const cells = [
    element("td", "", timeText(shown.time)),
    element("td", "", shown.clocks),
    element("td", "text word", ...wordSpans(shown)),
    element("td", "", shown.certain ? "" : "not certain"),
  ];
  const row = element("tr", "", ...cells);
  const previousLatch = frameTimes[number - 1] ?? 0;
  row.onclick = () => bringIntoView(previousLatch, shown.time, (shown.time - previousLatch) / 4);
  return row;
}

function showFramePage(wanted) {
  const lastPage = Math.ceil(frameTimes.length / data.pageSize) - 1;
  framePage = clamp(wanted, 0, lastPage);
  const first = framePage * data.pageSize;
  const end = Math.min(first + data.pageSize, frameTimes.length);
  const rows = Array.from({ length: end - first }, (_, offset) => frameRow(first + offset));
  $("frames").replaceChildren(...rows);
  $("page").textContent = `${first + 1} to ${end} of ${data.frameCount.toLocaleString("en")}`;
}

function chooseMark(number) {
  chosenMark = data.marks[number];
  markRows.forEach((row, other) => row.classList.toggle("chosen", other === number));
  const [name, time, text] = [...markRows[number].cells].map((cell) => cell.textContent);
  $("caption").replaceChildren(element("code", `dot ${chosenMark.kind}`, name), ` at ${time}: ${text}`);
  bringIntoView(chosenMark.start, chosenMark.end, chosenMark.reach);
  if (data.display) movePlayhead((chosenMark.start + chosenMark.end) / 2);
  showFramePage(Math.floor(lastUpTo(frameTimes, chosenMark.end) / data.pageSize));
}

function showWordAt(time) {
  const number = lastUpTo(frameTimes, time);
  const mayBeReplaced = number === frameTimes.length - 1 && !allFramesAreListed();
  const isKnown = number >= 0 && !mayBeReplaced;
  const word = isKnown ? [`, frame ${number + 1}: `, ...wordSpans(frame(number))] : [];
  $("readout").replaceChildren(timeText(time), ...word);
}

function listenToPointer(canvas) {
  const xIn = (event) => event.clientX - canvas.getBoundingClientRect().left;
  let press = null;

  canvas.onpointerdown = (event) => {
    press = { x: xIn(event), viewStart: view[0], isDrag: false };
  };
  canvas.onpointerleave = () => {
    press = null;
  };
  canvas.onpointermove = (event) => {
    const x = xIn(event);
    if (press && Math.abs(x - press.x) > DRAG_PIXELS) press.isDrag = true;
    if (press?.isDrag) setView(press.viewStart + timeAt(press.x) - timeAt(x), viewLength());
    else if (x >= LEFT_MARGIN) showWordAt(timeAt(x));
  };
  canvas.onclick = (event) => {
    const distances = data.marks.map((mark) => Math.abs(xOf(mark.end) - xIn(event)));
    const nearest = Math.min(...distances);
    if (!press?.isDrag && nearest < MARK_PIXELS) chooseMark(distances.indexOf(nearest));
    else if (!press?.isDrag && data.display) movePlayhead(timeAt(xIn(event)));
    press = null;
  };
  canvas.onwheel = (event) => {
    const ledsOverflow = $("led-box").scrollHeight > $("led-box").clientHeight;
    const scrollsTheLeds = canvas.id === "leds" && ledsOverflow && !event.ctrlKey;
    if (scrollsTheLeds) return;
    event.preventDefault();
    const isSideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (isSideways) pan(event.deltaX / plotWidth());
    else zoom(2 ** clamp(event.deltaY / WHEEL_PER_DOUBLING, -1, 1), timeAt(xIn(event)));
  };
}

function listenToButtonsAndKeys() {
  const zoomIn = () => zoom(0.5);
  const zoomOut = () => zoom(2);
  $("zoom-in").onclick = zoomIn;
  $("zoom-out").onclick = zoomOut;
  $("zoom-all").onclick = () => setView(0, data.span);
  $("earlier").onclick = () => showFramePage(framePage - 1);
  $("later").onclick = () => showFramePage(framePage + 1);

  const keys = { "+": zoomIn, "=": zoomIn, "-": zoomOut, ArrowLeft: () => pan(-0.2), ArrowRight: () => pan(0.2) };
  document.onkeydown = (event) => {
    const isBrowserShortcut = event.ctrlKey || event.metaKey || event.altKey;
    const isForAControl = event.target.matches("input, select");
    if (!isBrowserShortcut && !isForAControl) keys[event.key]?.();
  };
  markRows.forEach((row, number) => {
    row.onclick = () => chooseMark(number);
    row.onkeydown = (event) => {
      if (event.key === "Enter") chooseMark(number);
    };
  });
}

async function start() {
  await load();
  await $("overview").decode();
  $("overview").hidden = true;
  $("viewer").hidden = false;
  $("pager").hidden = frameTimes.length <= data.pageSize;
  listenToPointer($("pins"));
  listenToPointer($("leds"));
  listenToButtonsAndKeys();
  window.onresize = () => pan(0);
  setView(0, data.span);
  showFramePage(0);
  if (data.display) await startPlayer(keepInView);
}

start();
