// The list of late jobs and the work list of each machine and person. A table is made only when it is opened or printed.
import { durationText, spanTexts, timeText } from "./clock.js";
import { campaignText, factsText, jobFacts, lengthText, operationFacts, PAUSE_NAMES, stepText } from "./details.js";
import { button, byId, element, table, tableRow } from "./dom.js";
import { agenda, jobs, machines, resources } from "./plan.js";

const unfilled = new Map();

export function fillList(list) {
  list.append(...(unfilled.get(list)?.() ?? []));
  unfilled.delete(list);
}

function foldedList(title, note, content) {
  // A sheet that is handed out must say which plan it is from.
  const plan = element("span", [` · ${document.title}`], "on-paper");
  const list = element("details", [element("summary", [element("strong", [title]), ` · ${note}`, plan])]);
  unfilled.set(list, content);
  list.addEventListener("toggle", () => fillList(list));
  return list;
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function notesOn(operation) {
  const notes = jobFacts(operation.job).filter(([name]) => ["family", "late by"].includes(name));
  if (operation.campaign) notes.push(["campaign", campaignText(operation)]);
  return factsText([...operationFacts(operation), ...notes]);
}

function workTable(machine, jobLink) {
  const rows = agenda(machine).map((span) => {
    const times = spanTexts(span);
    if (!span.job) return tableRow([...times, PAUSE_NAMES[span.kind], "", lengthText(span), ""], "pause");
    return tableRow([...times, jobLink(span.job), stepText(span), lengthText(span), notesOn(span)]);
  });
  // The headings come again on every sheet, so they name the machine.
  const heading = element("span", ["job", element("span", [` on ${machine.name}`], "on-paper")]);
  return table(["start", "end", heading, "step", "duration", "notes"], rows);
}

function personTable(person, jobLink) {
  const rows = person.operations.map((operation) => {
    const what = [jobLink(operation.job), stepText(operation), operation.machine.name];
    return tableRow([...spanTexts(operation), ...what, lengthText(operation), notesOn(operation)]);
  });
  const heading = element("span", ["job", element("span", [` for ${person.name}`], "on-paper")]);
  return table(["start", "end", heading, "step", "machine", "duration", "notes"], rows);
}

function lateTable(late, jobLink) {
  const cells = (job) => [jobLink(job), timeText(job.due), timeText(job.end), durationText(job.lateness)];
  const rows = late.map((job) => tableRow(cells(job)));
  return table(["job", "due", "end", "late by"], rows);
}

export function offerLists(chart, printAlone) {
  const jobLink = (job) =>
    button(job.name, "job", () => {
      chart.showJob(job);
      chart.scroller.focus();
    });
  const late = jobs.filter((job) => job.lateness).sort((one, other) => other.lateness - one.lateness);
  if (late.length) {
    byId("late").append(foldedList("Late jobs", counted(late.length, "job"), () => [lateTable(late, jobLink)]));
  }
  for (const machine of [...machines, ...resources.filter(({ capacity }) => capacity === 1)]) {
    const count = machine.operations.length;
    const note = counted(count, "operation") + (machine.isNoIdle ? ", no-idle" : "");
    const content = () => [
      button("Print this list", "print-list", () => printAlone(list)),
      (machine.capacity ? personTable : workTable)(machine, jobLink),
    ];
    const list = foldedList(machine.name, note, count ? content : null);
    list.classList.toggle("no-work", !count);
    byId("lists").append(list);
  }
}
