// A row for each vehicle, along the clock or, where nothing keeps time, along the distance.
import { drawing, element, find } from "./dom.js";
import { DAY, isServed, period, plan, roundStep, showDistance, showTime } from "./plan.js";
import { outline, sheetOf } from "./sheet.js";
import { hideTip, showTip, visitLines } from "./tip.js";
/** @import { Route, Stop } from "./plan.js" */

/** A row's own coordinates. From the top: lanes of windows, the track, the load. */
const ROW = { width: 1000, height: 57, lanes: 3, track: 25, floor: 53, fullLoad: 18 };
/** Steps that read well on a clock, in seconds. */
const CLOCK_STEPS = [60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY];

const [opening, closing] = period ?? [0, plan.routes.reduce((most, route) => Math.max(most, route.distance), 0)];
const extent = closing - opening || 1;
const [axisStart, axisLength] = [opening - 0.03 * extent, 1.06 * extent];

/** @param {number} value */
const along = (value) => Math.min(Math.max((value - axisStart) / axisLength, 0), 1) * ROW.width;

/** @param {number} from @param {number} to @param {number} top @param {number} height */
const bar = (from, to, top, height) =>
  to > from ? `M${along(from).toFixed(1)} ${top}H${along(to).toFixed(1)}v${height}H${along(from).toFixed(1)}z` : "";

/** @param {number} most How many labels there is room for. */
function axisTicks(most) {
  const least = axisLength / most;
  const unit = period && plan.clock?.unit;
  const seconds = unit && (CLOCK_STEPS.find((step) => step >= least * unit) ?? DAY * roundStep((least * unit) / DAY));
  const step = unit && seconds ? seconds / unit : roundStep(least);
  const first = Math.ceil(Math.max(axisStart, 0) / step);
  const ticks = Array.from({ length: Math.ceil(most) + 1 }, (_, index) => (first + index) * step);
  return ticks.filter((tick) => tick <= closing);
}

/** Where each visit lies on the axis. @param {Route} route */
function spansOf(route) {
  let driven = 0;
  return route.visits.map(({ times, distance }) => {
    driven += distance;
    return times ?? { arrival: driven, start: driven, departure: driven };
  });
}

/** @param {Stop} stop */
const windowsOf = (stop) => (period ? stop.windows.map(([open, close]) => [open ?? -Infinity, close ?? Infinity]) : []);

/** Each distinct window of the route's stops, in the lane that is free first. @param {Route} route */
function windowLanes(route) {
  const windows = route.visits.map((visit) => plan.stops[visit.stop]).filter(isServed).flatMap(windowsOf);
  const distinct = [...new Map(windows.map((ends) => [String(ends), ends])).values()].sort((a, b) => a[0] - b[0]);
  const busyUntil = Array(ROW.lanes).fill(-Infinity);
  const bars = distinct.map(([open, close]) => {
    const lane = busyUntil.indexOf(Math.min(...busyUntil));
    busyUntil[lane] = close;
    return bar(open, close, 13 - 4 * lane, 2);
  });
  return bars.join("");
}

/** The share of the vehicle that is full after each visit, in its fullest dimension. @param {Route} route */
function fullness({ visits, capacity }) {
  const room = visits[0].load.map(
    (_, dimension) => capacity[dimension] ?? visits.reduce((most, visit) => Math.max(most, visit.load[dimension]), 0),
  );
  return visits.map(({ load }) => Math.min(1, Math.max(0, ...load.map((amount, index) => amount / room[index] || 0))));
}

/** @param {Route} route @param {number[]} ticks */
function trackOf(route, ticks) {
  const spans = spansOf(route);
  const { track, floor } = ROW;
  const loads = fullness(route).map((share, index) => {
    const from = index ? spans[index].departure : spans[0].start;
    return bar(from, (spans[index + 1] ?? spans[index]).departure, floor, -share * ROW.fullLoad);
  });
  const instants = spans.filter((span) => along(span.departure) - along(span.start) < 3);
  const svg = drawing(ROW.width, ROW.height, {
    ticks: ticks.map((tick) => `M${along(tick)} 0V${ROW.height}`).join(""),
    pointed: "",
    window: windowLanes(route),
    load: loads.join(""),
    drive: bar(spans[0].departure, spans[spans.length - 1].arrival, track - 1, 2),
    wait: [...spans.slice(1), ...route.events].map((span) => bar(span.arrival, span.start, track - 3, 6)).join(""),
    service: spans.map((span) => bar(span.start, span.departure, track - 7, 14)).join(""),
    instant: instants.map((span) => `M${along(span.start).toFixed(1)} ${track - 6}v12`).join(""),
    event: route.events.map((event) => bar(event.start, event.end, track - 4, 8)).join(""),
  });
  /** @param {string} path */
  const point = (path) => svg.querySelector(".pointed")?.setAttribute("d", path);
  svg.addEventListener("pointermove", (event) => {
    const box = svg.getBoundingClientRect();
    const value = axisStart + ((event.clientX - box.left) / box.width) * axisLength;
    const gaps = spans.map((span) => Math.max(span.arrival - value, value - span.departure));
    const visit = route.visits[gaps.reduce((best, gap, index) => (gap < gaps[best] ? index : best), 0)];
    const stop = plan.stops[visit.stop];
    point(windowsOf(stop).map(([open, close]) => bar(open, close, 0, ROW.height)).join(""));
    showTip(event, stop, visitLines(route, visit));
  });
  svg.addEventListener("pointerleave", () => {
    point("");
    hideTip();
  });
  return svg;
}

/**
 * Fills the timeline, and returns a function that opens one route's sheet or none.
 * @param {(route: Route | null) => void} onChoose
 * @returns {(route: Route | null) => void}
 */
export function showTimeline(onChoose) {
  const axis = find("#axis");
  const ticks = axisTicks(Math.max(axis.clientWidth / 52, 3));
  for (const tick of ticks) {
    const label = axis.appendChild(element("span", "", period ? showTime(tick) : showDistance(tick)));
    label.style.left = `${(100 * along(tick)) / ROW.width}%`;
  }
  const rows = plan.routes.map((route) => {
    const title = element("b", "", route.driver || route.name || route.vehicle);
    const summary = element("summary", "", element("div", "who", title, element("small", "", outline(route))));
    summary.append(trackOf(route, ticks));
    const row = element("details", "route", summary);
    row.style.setProperty("--route", route.colour);
    summary.addEventListener("click", (event) => {
      event.preventDefault();
      onChoose(row.open ? null : route);
    });
    return find("#routes").appendChild(row);
  });
  for (const key of find(".legend").querySelectorAll("li")) {
    key.hidden = key.className !== "service" && !document.querySelector(`.route .${key.className}:not([d=""])`);
  }
  return (chosen) =>
    rows.forEach((row, index) => {
      row.open = plan.routes[index] === chosen;
      if (!row.open) return;
      if (row.childElementCount === 1) row.append(sheetOf(plan.routes[index]));
      if (find(".panels").scrollHeight > find(".panels").clientHeight) row.scrollIntoView({ block: "nearest" });
    });
}
