// Ticks as text, and the round times of the axis. Dates are handled as UTC, which like the plan has no summer time.
import { data } from "./plan.js";

const clock = data.clock;
const SECONDS_BEFORE_1970 = 62135596800;
const SECONDS_A_DAY = 86400;
const SHORT_UNITS = { seconds: "s", minutes: "min", hours: "h", days: "d" };
const secondsATick = clock && clock.secondsAUnit / 10 ** data.decimals;

export const AXIS_LINES = clock ? 2 : 1;

function numberText(ticks) {
  const digits = String(Math.abs(Math.round(ticks))).padStart(data.decimals + 1, "0");
  const point = digits.length - data.decimals;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return `${ticks < 0 ? "-" : ""}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
}

export function durationText(ticks) {
  return data.unit ? `${numberText(ticks)} ${SHORT_UNITS[data.unit]}` : numberText(ticks);
}

// The seconds count from the year 1. Past the calendar's end, as a due date may be, there are no parts.
function dateParts(seconds) {
  const date = new Date((Math.round(seconds) - SECONDS_BEFORE_1970) * 1000);
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) return null;
  return {
    year: String(year),
    day: `${clock.weekdays[(date.getUTCDay() + 6) % 7]} ${date.getUTCDate()} ${clock.months[date.getUTCMonth()]}`,
    time: date.toISOString().slice(11, date.getUTCSeconds() ? 19 : 16),
  };
}

// The year is left out where it is that of the start.
export function timeText(ticks) {
  const parts = clock && dateParts(clock.origin + ticks * secondsATick);
  if (!parts) return numberText(ticks);
  const year = parts.year === dateParts(clock.origin).year ? "" : ` ${parts.year}`;
  return `${parts.day}${year} ${parts.time}`;
}

// A span's start and end. The end has no day if that is the same.
export function spanTexts({ start, end }) {
  const [first, last] = [timeText(start), timeText(end)];
  const day = first.slice(0, first.lastIndexOf(" ") + 1);
  return [first, last.slice(0, last.lastIndexOf(" ") + 1) === day ? last.slice(day.length) : last];
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, count) => (first + count) * step);
}

// Each has its `time` in ticks, and `lines` of text.
export function axisLabels(from, to, pixels) {
  if (clock) return clockLabels(from, to, Math.max(1, pixels / 85));
  const most = Math.max(1, pixels / (50 + 8 * numberText(data.length).length));
  const power = 10 ** Math.max(0, Math.floor(Math.log10((to - from) / most)));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((each) => each * most >= to - from);
  return multiples(step ?? 10 * power, from, to).map((time) => ({ time, lines: [numberText(time)] }));
}

function clockLabels(from, to, most) {
  const [low, high] = [from, to].map((time) => clock.origin + time * secondsATick);
  const step = clock.steps.find((each) => each * most >= high - low);
  let before = null;
  return multiples(step, low, high).flatMap((seconds) => {
    const parts = dateParts(seconds);
    if (!parts) return [];
    const year = parts.year === before?.year ? "" : parts.year;
    const day = parts.day === before?.day ? "" : parts.day;
    before = parts;
    const lines = step < SECONDS_A_DAY ? [parts.time, day] : [parts.day, year];
    return [{ time: (seconds - clock.origin) / secondsATick, lines }];
  });
}
