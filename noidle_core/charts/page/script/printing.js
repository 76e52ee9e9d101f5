// On paper: the stretch in view and the late jobs, then each machine's work in that stretch; or one list alone.
import { timeText } from "./clock.js";
import { byId, element } from "./dom.js";
import { placeOf } from "./folding.js";
import { fillList, listedSpans } from "./lists.js";
import { Painter } from "./painting.js";
import { chartRows, machines } from "./plan.js";
import { AXIS_HEIGHT, clamp, View } from "./view.js";

const PAPER = { width: 1200, height: 620, rowHeight: 64, density: 2 };
const LEAST_BAR_PIXELS = 12;
const MOST_STRIPS = 8;

function chooseList(list) {
  document.querySelector(".chosen")?.classList.remove("chosen");
  list?.classList.add("chosen");
  document.body.classList.toggle("one-list", Boolean(list));
}

// Without a list, it prints everything.
export function printList(list) {
  chooseList(list);
  print();
}

function isInView({ start, end }, view) {
  return view.isWhole || (start < view.to && (end > view.from || start === view.from));
}

// Into as many as it takes for three bars in four to have room for a label.
function stripCount(view, pixels) {
  const bars = machines.flatMap(({ work }) => work.filter((operation) => isInView(operation, view)));
  const lengths = bars.map(({ start, end }) => placeOf(end) - placeOf(start)).sort((one, other) => one - other);
  const short = lengths[Math.floor(lengths.length / 4)] ?? view.span;
  return clamp(Math.ceil((LEAST_BAR_PIXELS * view.span) / (short * pixels)), 1, MOST_STRIPS);
}

function strips({ view: onScreen, focus }) {
  const rowHeight = clamp(PAPER.height / chartRows.length, Math.min(18, 900 / chartRows.length), PAPER.rowHeight);
  const view = new View(PAPER.width, AXIS_HEIGHT + rowHeight * chartRows.length, rowHeight);
  const count = stripCount(onScreen, view.pixels);
  return Array.from({ length: count }, (_, at) => {
    const canvas = element("canvas");
    view.show(onScreen.offset + (at * onScreen.span) / count, onScreen.span / count);
    new Painter(canvas).paint(view, { onlyLate: focus.onlyLate, onlyMoved: focus.onlyMoved }, PAPER.density);
    const range = [view.from, view.to].map((time) => timeText(Math.round(time))).join(" to ");
    return element("figure", [element("figcaption", [range]), canvas]);
  });
}

export function offerPrinting(chart) {
  const opened = [];
  addEventListener("beforeprint", () => {
    byId("paper").replaceChildren(...strips(chart));
    for (const list of document.querySelector(".chosen") ? [] : document.querySelectorAll("details:not([open])")) {
      fillList(list);
      list.open = true;
      opened.push(list);
    }
    for (const [row, span] of listedSpans) row.classList.toggle("out-of-view", !isInView(span, chart.view));
    for (const list of document.querySelectorAll("#lists details:not(.chosen)")) {
      list.classList.toggle("out-of-view", !list.querySelector("tbody tr:not(.pause, .out-of-view)"));
    }
  });
  addEventListener("afterprint", () => {
    for (const list of opened.splice(0)) list.open = false;
    for (const each of document.querySelectorAll(".out-of-view")) each.classList.remove("out-of-view");
    chooseList(null);
  });
  byId("print").addEventListener("click", () => printList(null));
}
