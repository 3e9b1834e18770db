// A driver's sheet: one route as a table, on the screen and on paper.
import { element } from "./dom.js";
import { hoursOf, plan, servedBy, showCount, showDate, showDistance, showWait } from "./plan.js";
import { isServed, showLoad, showNumber, showTime, showValues, showWindows, titleOf } from "./plan.js";
/** @import { Route, Visit } from "./plan.js" */

/** @param {Route} route */
export function outline(route) {
  const distance = route.distance > 0 ? [showDistance(route.distance)] : [];
  return [showCount(servedBy(route).length, "stop"), ...distance].join(" · ");
}

/** @param {Route} route */
function subtitle(route) {
  const hours = hoursOf(route);
  const when = hours ? [showDate(hours[0]), hours.map(showTime).join("–")] : [];
  return [plan.name, ...when, outline(route)].filter(Boolean).join(" · ");
}

/** What goes on or off the vehicle. @param {Visit} visit @param {Visit | undefined} before */
function showChange({ load }, before) {
  const changes = load.map((amount, dimension) => amount - (before?.load[dimension] ?? 0));
  return changes.some(Boolean) ? changes.map((it) => `${it > 0 ? "+" : ""}${showNumber(it)}`).join(" / ") : "";
}

/** @param {Visit} visit @param {Visit | undefined} before @returns {Record<string, string>} */
function cellsOf(visit, before) {
  const { times } = visit;
  const stop = plan.stops[visit.stop];
  const usual = {
    Arrive: times ? showTime(times.arrival) : "",
    Wait: times ? showWait(times) : "",
    Leave: times ? showTime(times.departure) : "",
    Window: showWindows(stop).join("\n"),
    "On/off": showChange(visit, before),
    Load: showLoad(visit),
    Leg: visit.distance > 0 ? showDistance(visit.distance) : "",
  };
  const further = showValues(visit).map(([name, text]) => [name in usual ? `${name} (plugin)` : name, text]);
  return { ...usual, ...Object.fromEntries(further) };
}

/** @param {Route} route */
export function sheetOf(route) {
  const cells = route.visits.map((visit, position) => cellsOf(visit, route.visits[position - 1]));
  const columns = Object.keys(cells[0]).filter((column) => cells.some((row) => row[column]));
  /** @type {(tag: "td" | "th", number: string, words: (Node | string)[], cells: string[], done: string) => Node} */
  const row = (tag, number, words, values, done) =>
    element(
      "tr",
      "",
      element(tag, "", number),
      element(tag, "words", ...words),
      ...values.map((value) => element(tag, "", value)),
      element(tag, "done", done),
    );
  const body = element("tbody", "");
  /** @param {number} after */
  const addEvents = (after) => {
    for (const event of route.events.filter((found) => found.after === after)) {
      /** @type {Record<string, string>} */
      const times = { Arrive: showTime(event.arrival), Wait: showWait(event), Leave: showTime(event.end) };
      body.append(row("td", "", [element("i", "", event.name)], columns.map((column) => times[column] ?? ""), ""));
    }
  };
  let served = 0;
  addEvents(-1);
  route.visits.forEach((visit, position) => {
    const stop = plan.stops[visit.stop];
    const details = [stop.station && "Station", stop.name && stop.id, ...stop.details].filter(Boolean).join(" · ");
    const words = [titleOf(stop), element("small", "", details)];
    const values = columns.map((column) => cells[position][column]);
    body.append(row("td", isServed(stop) ? String(++served) : "", words, values, stop.depot ? "" : "☐"));
    addEvents(position);
  });
  return element(
    "div",
    "sheet",
    element("h2", "", [route.vehicle, route.name].filter(Boolean).join(" · ")),
    element("p", "", subtitle(route)),
    element("table", "", element("thead", "", row("th", "#", ["Stop"], columns, "Done")), body),
  );
}
