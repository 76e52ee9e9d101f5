// What the page says about one span or one job.
import { durationText, spanTexts, timeText } from "./clock.js";
import { element, table, tableRow } from "./dom.js";
import { firstFrom } from "./plan.js";

export const PAUSE_NAMES = { changeover: "changeover", idle: "idle time", downtime: "downtime" };

export function stepText({ job, step }) {
  return `${step + 1} of ${job.route.length}`;
}

export function campaignText({ campaign }) {
  const { members } = campaign;
  return `${members[0].job.name} to ${members.at(-1).job.name}`;
}

export function lengthText({ start, end }) {
  return durationText(end - start);
}

// Pairs of a name and a text, for those that the job has.
export function jobFacts(job) {
  const dates = ["release", "due", "deadline"].map((date) => [date, job[date] !== null && timeText(job[date])]);
  return [
    ["family", job.family !== job.name && job.family],
    ...dates,
    ["weight", job.weight !== "1" && job.weight],
    ["late by", job.lateness && durationText(job.lateness)],
  ].filter(([, text]) => text);
}

// The keyboard stops at operations only, so each tells of the pauses that lead up to it.
function pausesBefore(operation) {
  const { machine, start } = operation;
  const since = machine.work[firstFrom(machine.work, start + 1) - 1]?.end;
  return Object.entries(PAUSE_NAMES).flatMap(([kind, name]) => {
    const spans = machine[kind].slice(firstFrom(machine[kind], since + 1), firstFrom(machine[kind], start + 1));
    const total = spans.reduce((sum, span) => sum + span.end - span.start, 0);
    return since !== undefined && total ? [[`${name} before`, durationText(total)]] : [];
  });
}

export function spanDetails(span) {
  const facts = [
    ["machine", span.machine.name],
    ["start", timeText(span.start)],
    ["end", timeText(span.end)],
    ["duration", lengthText(span)],
  ];
  if (span.campaign) facts.push(["campaign", campaignText(span)]);
  if (span.job) facts.push(...pausesBefore(span), ...jobFacts(span.job));
  const title = span.job ? `${span.job.name}, step ${stepText(span)}` : PAUSE_NAMES[span.kind];
  const entries = facts.flatMap(([name, text]) => [element("dt", [name]), element("dd", [text])]);
  return [element("strong", [title]), element("dl", entries)];
}

export function routeDetails(job) {
  const facts = [["ends", timeText(job.end)], ...jobFacts(job)].map((fact) => fact.join(" "));
  const rows = job.route.map((operation, step) => {
    const { machine, start } = operation;
    const wait = step ? durationText(start - job.route[step - 1].end) : "";
    return tableRow([step + 1, machine.name, ...spanTexts(operation), lengthText(operation), wait]);
  });
  return [
    element("h2", [`Route of ${job.name}`]),
    element("p", [facts.join(" · ")]),
    table(["step", "machine", "start", "end", "duration", "wait before"], rows),
  ];
}
