// Which part of the plan a canvas shows, and where on it a time or a machine lies.
import { AXIS_LINES } from "./clock.js";
import { chartRows, data, nearest, PAUSES } from "./plan.js";

export const AXIS_HEIGHT = 8 + 14 * AXIS_LINES;
export const ROW_HEIGHT = chartRows.length > 20 ? 28 : 38;

const WHOLE_SPAN = Math.max(1, data.length);
// Past a billionfold zoom, doubles would no longer place the bars exactly.
const LEAST_SPAN = Math.min(WHOLE_SPAN, Math.max(4, WHOLE_SPAN / 1e9));
const RIGHT_MARGIN = 10;
const NAME_WIDTH = 30 + 7.5 * chartRows.reduce((most, { name }) => Math.max(most, name.length), 0);

export function clamp(value, low, high) {
  return Math.max(low, Math.min(value, high));
}

export class View {
  from = 0;
  span = WHOLE_SPAN;
  scrolled = 0;

  constructor(width, height, rowHeight = ROW_HEIGHT) {
    this.rowHeight = rowHeight;
    this.resize(width, height);
  }

  resize(width, height) {
    this.width = width;
    this.height = height;
    this.left = Math.round(Math.min(NAME_WIDTH, width * 0.25));
    this.pixels = Math.max(1, width - this.left - RIGHT_MARGIN);
  }

  get to() {
    return this.from + this.span;
  }

  x(time) {
    return this.left + ((time - this.from) / this.span) * this.pixels;
  }

  time(x) {
    return this.from + ((x - this.left) / this.pixels) * this.span;
  }

  // The middle of a machine's row.
  y(machine) {
    return AXIS_HEIGHT + (machine.index + 0.5) * this.rowHeight - this.scrolled;
  }

  rowAt(y) {
    return Math.floor((y - AXIS_HEIGHT + this.scrolled) / this.rowHeight);
  }

  get shownMachines() {
    return chartRows.slice(Math.max(0, this.rowAt(AXIS_HEIGHT)), this.rowAt(this.height) + 1);
  }

  show(from, span) {
    this.span = clamp(span, LEAST_SPAN, WHOLE_SPAN);
    this.from = clamp(from, 0, WHOLE_SPAN - this.span);
  }

  fit() {
    this.show(0, WHOLE_SPAN);
  }

  pan(pixels) {
    this.show(this.from + (pixels / this.pixels) * this.span, this.span);
  }

  // The time at x stays where it is.
  zoom(factor, x) {
    const time = clamp(this.time(x), this.from, this.to);
    const span = clamp(this.span / factor, LEAST_SPAN, WHOLE_SPAN);
    this.show(time - ((time - this.from) * span) / this.span, span);
  }

  // Changes nothing if these times are in sight and at least so many pixels apart.
  reveal(start, end, leastPixels) {
    const length = end - start;
    const widest = length ? (length * this.pixels) / leastPixels : this.span;
    if (start >= this.from && end <= this.to && this.span <= widest) return;
    const span = Math.max(Math.min(this.span, widest), length * 1.1, LEAST_SPAN);
    this.show((start + end - span) / 2, span);
  }

  // The span under a point, or else an operation within so many pixels of it.
  spanAt(x, y, reach) {
    const machine = x >= this.left && y >= AXIS_HEIGHT && chartRows[this.rowAt(y)];
    if (!machine) return null;
    const near = ["work", "use", ...PAUSES].map((kind) => nearest(machine[kind], this.time(x)));
    const within = (span, slack) => span && this.x(span.start) - slack <= x && x <= this.x(span.end) + slack;
    return near.find((span) => within(span, 0)) ?? (within(near[0], reach) ? near[0] : null);
  }
}
