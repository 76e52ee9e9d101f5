// On paper: the whole chart and the late jobs, then each machine's work list; or one list alone.
import { byId } from "./dom.js";
import { fillList } from "./lists.js";
import { Painter } from "./painting.js";
import { chartRows } from "./plan.js";
import { AXIS_HEIGHT, ROW_HEIGHT, View } from "./view.js";

const PAPER = { width: 900, height: 900, density: 2.5 };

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

export function offerPrinting() {
  const opened = [];
  addEventListener("beforeprint", () => {
    const rowHeight = Math.min(ROW_HEIGHT, PAPER.height / chartRows.length);
    const view = new View(PAPER.width, AXIS_HEIGHT + rowHeight * chartRows.length, rowHeight);
    new Painter(byId("paper")).paint(view, {}, PAPER.density);
    if (document.querySelector(".chosen")) return;
    for (const list of document.querySelectorAll("details:not([open])")) {
      fillList(list);
      list.open = true;
      opened.push(list);
    }
  });
  addEventListener("afterprint", () => {
    for (const list of opened.splice(0)) list.open = false;
    chooseList(null);
  });
  byId("print").addEventListener("click", () => printList(null));
}
