// The page's data: unpacking it, and looking things up. Times are picoseconds from the start of the capture.
"use strict";

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);

// The level of an LED or a bit, as `bitTables` gives it. The third is 0.
const ON = 1;
const UNKNOWN = 2;

// Filled by `load`. A tile is a stretch of the capture with every edge in it; there may be gaps between tiles.
let tiles = [];
let tileStarts = [];
let frameBatches = [];
let frameTimes = [];

// Undoes `pack` in timeline.py. Each of the functions returned takes the next array.
async function unpack(base64) {
  const deflated = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
  const inflated = deflated.stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(inflated).arrayBuffer());
  let position = 0;

  // Every number's lowest byte comes first, then every number's next byte, and so on.
  function numbers(count, bytesEach) {
    const values = new Float64Array(count);
    for (let plane = 0; plane < bytesEach; plane++) {
      const weight = 256 ** plane;
      for (let index = 0; index < count; index++) values[index] += weight * bytes[position++];
    }
    return values;
  }

  // Each time is stored as the step from the one before.
  function times(count, start) {
    let time = start;
    return numbers(count, 8).map((step) => (time += step));
  }

  // The rest is two tables of bits: those that are on, then those that are unknown.
  function bitTables(rows) {
    const first = position;
    const rowBytes = (bytes.length - first) / 2 / rows;
    const bit = (row, place) => (bytes[first + row * rowBytes + (place >> 3)] >> (place & 7)) & 1;
    return (row, place) => ON * bit(row, place) + UNKNOWN * bit(rows + row, place);
  }

  const rest = () => bytes.subarray(position);

  return { numbers, times, bitTables, rest };
}

async function loadTile(packed) {
  const take = await unpack(packed.data);
  const times = take.times(packed.rows, packed.start);
  const codes = take.numbers(packed.rows, 4); // two bits for each pin
  const ledStateTimes = take.times(packed.states, packed.start);
  const ledLevel = take.bitTables(packed.states);
  return { start: packed.start, end: times.at(-1), times, codes, ledStateTimes, ledLevel };
}

async function loadFrameBatch(packed) {
  const take = await unpack(packed.data);
  const times = take.times(packed.count, 0);
  const clocks = take.numbers(packed.count, 8);
  const certain = take.numbers(packed.count, 1);
  const bitLevel = take.bitTables(packed.count);
  return { times, clocks, certain, bitLevel };
}

async function load() {
  tiles = await Promise.all(data.tiles.map(loadTile));
  tileStarts = tiles.map((tile) => tile.start);
  frameBatches = await Promise.all(data.frames.map(loadFrameBatch));
  frameTimes = frameBatches.flatMap((batch) => [...batch.times]);
}

const clamp = (value, lowest, highest) => Math.max(lowest, Math.min(value, highest));
const allFramesAreListed = () => frameTimes.length === data.frameCount;

// The index of the last of the sorted `times` that is not after `time`, or -1.
function lastUpTo(times, time) {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function tileAt(time) {
  const tile = tiles[lastUpTo(tileStarts, time)];
  return tile && time <= tile.end ? tile : null;
}

function frame(number) {
  const batchSize = frameBatches[0].times.length;
  const batch = frameBatches[Math.floor(number / batchSize)];
  const row = number % batchSize;

  function hexOfChip(chip) {
    const level = (stage) => (stage < data.bits ? batch.bitLevel(row, chip * data.bits + stage) : 0);
    let digits = "";
    for (let lowest = 0; lowest < data.bits; lowest += 4) {
      const nibble = [3, 2, 1, 0].map((place) => level(lowest + place));
      const digit = nibble.includes(UNKNOWN) ? "x" : parseInt(nibble.join(""), 2).toString(16).toUpperCase();
      digits = digit + digits;
    }
    return digits;
  }

  return { time: batch.times[row], clocks: batch.clocks[row], certain: batch.certain[row], hexOfChip };
}

const TIME_UNITS = [["s", 1e12], ["ms", 1e9], ["µs", 1e6]];

// A time on the capture's own clock, with enough decimals to tell apart two that differ by `resolution`.
function timeText(time, resolution = 1000) {
  const absolute = time + data.start;
  const [unit, unitPs] = TIME_UNITS.find(([, ps]) => Math.abs(absolute) >= ps) ?? ["ns", 1e3];
  const roundingError = 1e-9; // so that an exact power of ten gains no digit
  const decimals = Math.max(0, Math.ceil(Math.log10(unitPs / resolution) - roundingError));
  return `${(absolute / unitPs).toFixed(decimals)} ${unit}`;
}
