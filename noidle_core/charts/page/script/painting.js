// Paints the part of the plan that is in view. The cost depends on the pixels, however many bars they hold.
import { axisLabels } from "./clock.js";
import { firstFrom } from "./plan.js";
import { AXIS_HEIGHT, clamp } from "./view.js";

const INK = "#1b1f24";
const ACCENT = "#0b3d91";
const IDLE_INK = "#b83200";
const BAR_SHARE = 0.66;
const FONT = "12px system-ui, sans-serif";

function pattern(pen, ground, ink, mark) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  const tilePen = tile.getContext("2d");
  tilePen.fillStyle = ground;
  tilePen.fillRect(0, 0, 6, 6);
  tilePen.fillStyle = ink;
  for (const [x, y] of mark) tilePen.fillRect(x, y, 1.5, 1.5);
  return pen.createPattern(tile, "repeat");
}

export class Painter {
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d", { alpha: false });
    const diagonal = [0, 1, 2, 3, 4, 5].map((x) => [x, 5 - x]);
    this.stripes = pattern(this.pen, "#ffe9dc", IDLE_INK, diagonal);
    this.dots = pattern(this.pen, "#d5d9de", "#6b737d", [[2, 2]]);
  }

  // `focus` may have a `job` to highlight, a `span` that is selected, and `onlyLate`.
  paint(view, focus, density) {
    const { canvas, pen } = this;
    const [width, height] = [view.width, view.height].map((size) => Math.round(size * density));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    Object.assign(this, { view, focus, bar: view.rowHeight * BAR_SHARE });
    pen.setTransform(density, 0, 0, density, 0, 0);
    Object.assign(pen, { font: FONT, textBaseline: "middle", textAlign: "center" });
    this.fill("white", 0, 0, view.width, view.height);
    const labels = axisLabels(view.from, view.to, view.pixels);
    const shown = view.shownMachines;
    for (const machine of shown.filter((each) => each.isNoIdle)) {
      this.fill("#f0f0f0", 0, view.y(machine) - view.rowHeight * 0.47, view.width, view.rowHeight * 0.94);
    }
    for (const { time } of labels) this.fill("#dde1e5", Math.round(view.x(time)), 0, 1, view.height);
    pen.save();
    pen.beginPath();
    pen.rect(view.left, 0, view.width, view.height);
    pen.clip();
    for (const machine of shown) this.row(machine);
    if (focus.job) this.route(focus.job);
    if (focus.span) this.selection(focus.span);
    pen.restore();
    this.names(shown);
    this.axis(labels);
  }

  fill(style, x, y, width, height) {
    this.pen.fillStyle = style;
    this.pen.fillRect(x, y, width, height);
  }

  stroke(style, lineWidth, x, y, width, height) {
    Object.assign(this.pen, { strokeStyle: style, lineWidth });
    this.pen.strokeRect(x, y, width, height);
  }

  // A span's x, y, width and height: in whole pixels, and not far off the canvas.
  box(span, height) {
    const { view } = this;
    const edge = (time) => Math.round(clamp(view.x(time), view.left - 8, view.width + 8));
    const x = edge(span.start);
    return [x, Math.round(view.y(span.machine) - height / 2), Math.max(1, edge(span.end) - x), Math.round(height)];
  }

  // Visits the spans in view, but of those that end within one pixel only the first.
  each(spans, visit) {
    const { view } = this;
    let at = firstFrom(spans, view.from);
    while (at < spans.length && spans[at].start <= view.to) {
      const span = spans[at++];
      visit(span);
      const nextPixel = view.time(Math.round(view.x(span.end)) + 0.5);
      if (spans[at]?.end < nextPixel) at = firstFrom(spans, nextPixel);
    }
  }

  row(machine) {
    const { view, focus, pen, bar } = this;
    this.each(machine.downtime, (span) => this.fill(this.dots, ...this.box(span, view.rowHeight * 0.94)));
    this.each(machine.work, (operation) => {
      const isFaint = focus.job || (focus.onlyLate && !operation.job.lateness);
      pen.globalAlpha = isFaint ? 0.3 : 1;
      this.operation(operation);
    });
    pen.globalAlpha = focus.job || focus.onlyLate ? 0.3 : 1;
    this.each(machine.changeover, (span) => this.fill("#495057", ...this.box(span, bar / 2)));
    this.each(machine.idle, (span) => {
      const box = this.box(span, bar);
      this.fill(box[2] < 4 ? IDLE_INK : this.stripes, ...box);
      if (box[2] >= 4) this.outline(IDLE_INK, box);
    });
    this.each(machine.campaign, (span) => {
      const box = this.box(span, bar);
      if (box[2] >= 8) this.stroke(ACCENT, 2.5, ...box);
      else this.fill(ACCENT, box[0], box[1] + box[3], box[2], 2);
    });
    pen.globalAlpha = focus.job ? 0.3 : 1;
    this.lateEnds(machine.late);
    pen.globalAlpha = 1;
  }

  outline(style, [x, y, width, height]) {
    this.stroke(style, 1, x + 0.5, y + 0.5, width, height - 1);
  }

  operation(operation) {
    const box = this.box(operation, this.bar);
    const [x, y, width, height] = box;
    this.fill(operation.job.colour, ...box);
    // Outlines on thin bars would leave nothing but outline.
    if (width >= 6) this.outline("#495057", box);
    if (width < 20 || height < 11) return;
    const left = Math.max(x, this.view.left);
    const room = Math.min(x + width, this.view.width) - left;
    this.text(this.shortened(operation.job.name, room - 4, 4), left + room / 2, y + height / 2 + 1);
  }

  lateEnds(operations) {
    const { pen, view } = this;
    const size = Math.min(5, view.rowHeight / 5);
    let last = Number.NEGATIVE_INFINITY;
    pen.fillStyle = INK;
    this.each(operations, (operation) => {
      const [x, y] = [view.x(operation.end), view.y(operation.machine) - this.bar / 2 + 2];
      if (x - last < size) return;
      last = x;
      pen.beginPath();
      pen.moveTo(x, y);
      pen.lineTo(x - size, y - 1.6 * size);
      pen.lineTo(x + size, y - 1.6 * size);
      pen.fill();
    });
  }

  route(job) {
    const { pen, view } = this;
    Object.assign(pen, { strokeStyle: INK, lineWidth: 1.5 });
    pen.beginPath();
    for (const { start, end, machine } of job.route) {
      pen.lineTo(view.x(start), view.y(machine));
      pen.moveTo(view.x(end), view.y(machine));
    }
    pen.stroke();
    for (const operation of job.route) {
      this.operation(operation);
      this.stroke(INK, 2, ...this.box(operation, this.bar));
    }
    if (job.lateness) this.lateEnds(job.route.slice(-1));
    for (const [line, date] of ["release", "due", "deadline"].entries()) {
      if (job[date] !== null) this.dateLine(date, view.x(job[date]), AXIS_HEIGHT + 9 + 15 * line);
    }
  }

  dateLine(name, x, y) {
    const { pen, view } = this;
    if (x < view.left || x > view.width) return;
    for (let dash = AXIS_HEIGHT; dash < view.height; dash += 9) this.fill(INK, x - 0.75, dash, 1.5, 5);
    const width = pen.measureText(name).width + 6;
    const left = x + 2 + width > view.width ? x - 2 - width : x + 2;
    this.fill("white", left, y - 7, width, 14);
    this.text(name, left + width / 2, y);
  }

  selection(span) {
    const [x, y, width, height] = this.box(span, this.bar);
    this.stroke(INK, 3.5, x - 2, y - 2, width + 4, height + 4);
  }

  names(shown) {
    const { pen, view } = this;
    const stride = Math.ceil(12 / view.rowHeight);
    pen.textAlign = "right";
    for (const machine of shown.filter(({ index }) => index % stride === 0)) {
      const dot = machine.isNoIdle ? " ●" : "";
      const name = this.shortened(machine.name, view.left - 10 - pen.measureText(dot).width, 1);
      this.text(name + dot, view.left - 6, view.y(machine));
    }
  }

  axis(labels) {
    const { pen, view } = this;
    this.fill("white", 0, 0, view.width, AXIS_HEIGHT);
    this.fill("#8b949e", view.left, AXIS_HEIGHT - 1, view.pixels, 1);
    pen.textAlign = "center";
    for (const { time, lines } of labels) {
      this.fill("#57606a", Math.round(view.x(time)), AXIS_HEIGHT - 5, 1, 5);
      for (const [count, line] of lines.entries()) {
        const x = Math.min(view.x(time), view.width - 2 - pen.measureText(line).width / 2);
        this.text(line, x, AXIS_HEIGHT - 12 - 14 * count);
      }
    }
  }

  text(text, x, y) {
    this.pen.fillStyle = INK;
    this.pen.fillText(text, x, y);
  }

  // Nothing, if fewer letters than these would be left.
  shortened(name, room, fewest) {
    const needed = this.pen.measureText(name).width;
    if (needed <= room) return name;
    const letters = [...name];
    const kept = Math.floor((letters.length * (room - 12)) / needed);
    return kept < fewest ? "" : `${letters.slice(0, kept).join("")}…`;
  }
}
