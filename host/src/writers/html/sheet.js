// A driver's sheet: one route as a table, on the screen and on paper.
import { element } from "./dom.js";
import { hoursOf, plan, servedBy, showCount, showDate, showDistance, showWait } from "./plan.js";
import { isServed, showAmount, showTime, showValues, showWindows, titleOf } from "./plan.js";
/** @import { Route, Stop, Visit } from "./plan.js" */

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
  if (!changes.some(Boolean)) return "";
  return changes.map((change, dimension) => `${change > 0 ? "+" : ""}${showAmount(change, dimension)}`).join("\n");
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
    Load: visit.load.map(showAmount).join("\n"),
    Leg: visit.distance > 0 ? showDistance(visit.distance) : "",
  };
  const further = showValues(visit).map(([name, text]) => [name in usual ? `${name} (plugin)` : name, text]);
  return { ...usual, ...Object.fromEntries(further) };
}

/** @param {string} text @param {string} address */
function linkTo(text, address) {
  return Object.assign(element("a", "", text), { href: address, rel: "noreferrer" });
}

/** Five digits or more, with what people write between them. A slash between spaces parts two numbers. */
const PHONE_NUMBER = /(\(?\+?\(?\d(?:[\s().-]{0,3}\d|\/\d){4,})/;

/** The text as it was written, in which each number is a link that calls it. @param {string} text */
function withCallLinks(text) {
  // The 0 of `+32 (0)9` is dialled only without the country's code.
  const dialled = (/** @type {string} */ number) => number.replace(/(\+.*)\(0\)/, "$1").replace(/[^+\d]/g, "");
  return text.split(PHONE_NUMBER).map((part, index) => (index % 2 ? linkTo(part, `tel:${dialled(part)}`) : part));
}

/** A link that opens directions in a maps app or a new tab; none if the stop has no known place. @param {Stop} stop */
function navigationLink({ latLon, address }) {
  const destination = latLon?.map((degrees) => degrees.toFixed(6)).join(",") ?? encodeURIComponent(address ?? "");
  if (!destination) return [];
  const link = linkTo("Navigate", `https://www.google.com/maps/dir/?api=1&destination=${destination}`);
  return [Object.assign(link, { className: "navigate", target: "_blank" })];
}

/** Where a stop is, and how to reach it. @param {Stop} stop */
function wordsOf(stop) {
  const contact = [...(stop.phone ? withCallLinks(stop.phone) : []), ...navigationLink(stop)];
  const lines = [
    element("small", "", [stop.station && "Station", stop.name && stop.id].filter(Boolean).join(" · ")),
    element("div", "address", stop.address ?? ""),
    element("div", "contact", ...contact),
  ];
  return [element("b", "", titleOf(stop)), ...lines.filter((line) => line.textContent)];
}

/** Who drives what. It is a row of the table's head, because that is printed on every page. @param {Route} route */
function titleRow(route) {
  const names = new Set([route.driver, route.vehicle, route.name].filter(Boolean));
  const cell = element("td", "", element("h2", "", [...names].join(" · ")), element("p", "", subtitle(route)));
  return element("tr", "sheet-title", cell);
}

/** @param {Route} route */
export function sheetOf(route) {
  const cells = route.visits.map((visit, position) => cellsOf(visit, route.visits[position - 1]));
  const columns = Object.keys(cells[0]).filter((column) => cells.some((row) => row[column]));
  /** @type {(tag: "td" | "th", number: string, words: (Node | string)[], cells: string[], done: string) => Node} */
  const row = (tag, number, words, values, done) => {
    const figures = values.map((value) => element(tag, "figure", value));
    // A narrow sheet has no row of headings, so each figure shows its own.
    figures.forEach((figure, index) => figure.setAttribute("data-heading", columns[index]));
    const first = [element(tag, "number", number), element(tag, "words", ...words)];
    return element("tr", "", ...first, ...figures, element(tag, "done", done));
  };
  const body = element("tbody", "");
  /** @param {number} after */
  const addEvents = (after) => {
    for (const event of route.events.filter((found) => found.after === after)) {
      /** @type {Record<string, string>} */
      const times = { Arrive: showTime(event.arrival), Wait: showWait(event), Leave: showTime(event.end) };
      body.append(row("td", "", [element("i", "", event.name)], columns.map((column) => times[column] ?? ""), ""));
    }
  };
  /** Long text gets a row of its own, as wide as the sheet. @param {{notes?: string, details: string[]}} about */
  const addRemarks = ({ notes = "", details }) => {
    const lines = [element("div", "notes", notes), element("div", "details", details.join(" · "))];
    const cell = element("td", "words", ...lines.filter((line) => line.textContent));
    cell.colSpan = columns.length + 2;
    if (cell.textContent) body.append(element("tr", "remarks", element("td", "number"), cell));
  };
  let served = 0;
  addRemarks(route);
  addEvents(-1);
  route.visits.forEach((visit, position) => {
    const stop = plan.stops[visit.stop];
    const values = columns.map((column) => cells[position][column]);
    body.append(row("td", isServed(stop) ? String(++served) : "", wordsOf(stop), values, stop.depot ? "" : "☐"));
    addRemarks(stop);
    addEvents(position);
  });
  const title = titleRow(route);
  title.cells[0].colSpan = columns.length + 3;
  const head = element("thead", "", title, row("th", "#", ["Stop"], columns, "Done"));
  return element("div", "sheet", element("table", "", head, body));
}
