// The plan that `mod.rs` puts in the page, and how its numbers read.

/**
 * @typedef {[number, number]} Point
 *
 * @typedef {object} Stop
 * @property {string} id
 * @property {string} name Empty where the input has none.
 * @property {string} [address]
 * @property {string} [phone]
 * @property {string} [notes]
 * @property {string[]} details Further lines, such as the user's own columns with their headings.
 * @property {Point} [latLon] In degrees, if the place is on the Earth.
 * @property {Point | null} at With y downwards; on the Earth, in Web Mercator's unit square.
 * @property {boolean} depot
 * @property {boolean} station
 * @property {[number | null, number | null][]} windows An open end is null.
 *
 * @typedef {object} Visit
 * @property {number} stop An index into the plan's stops.
 * @property {number} distance From the visit before.
 * @property {{arrival: number, start: number, departure: number} | null} times
 * @property {number[]} load On board when leaving, by dimension.
 * @property {number[]} [road] The way from the visit before, as `roadTo` reads it.
 * @property {number} [amount] What it serves of a splittable stop.
 * @property {(number | null)[]} [values] One for each of the plan's `valueNames`.
 *
 * @typedef {object} Route
 * @property {string} vehicle
 * @property {string} name
 * @property {string} driver The same as `name`, unless the vehicles have a column for each.
 * @property {string[]} details The vehicle's notes, and the user's own columns with their headings.
 * @property {string} colour
 * @property {number} distance
 * @property {(number | null)[]} capacity
 * @property {Visit[]} visits With the start and the end, unless they are open.
 * @property {{name: string, after: number, arrival: number, start: number, end: number}[]} events
 *
 * @typedef {object} LeftOut
 * @property {number} stop
 * @property {number | null} amount What is left out of a splittable stop.
 * @property {boolean} required
 * @property {boolean} impossible
 * @property {string | null} plugin
 * @property {string} reason
 *
 * @typedef {object} Plan
 * @property {string} name
 * @property {number} cost
 * @property {[string, number][]} costs
 * @property {string} distanceUnit
 * @property {string[]} loadUnits By dimension; empty where the input names none.
 * @property {{unit: number, origin: number | null} | null} clock Seconds in a unit of time, and the Unix time of 0.
 * @property {{url: string, credit: string} | null} tiles Null unless the places are on the Earth.
 * @property {Point[]} frame Two opposite corners of the map's first view; empty without coordinates.
 * @property {Stop[]} stops
 * @property {Route[]} routes
 * @property {string[]} valueNames What plugins publish besides times and loads.
 * @property {LeftOut[]} leftOut
 * @property {string[]} faults
 * @property {string[]} notes
 * @property {Point[]} progress Seconds, and the best cost by then.
 */

/** @type {Plan} */
export const plan = JSON.parse(document.getElementById("plan")?.textContent ?? "");

export const DAY = 86400;
const [fine, coarse] = [2, 1].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));

/** @param {number} value */
export const showNumber = (value) => fine.format(value);

/** @param {number} count @param {string} noun */
export const showCount = (count, noun) => `${showNumber(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} distance */
export function showDistance(distance) {
  if (!plan.distanceUnit) return coarse.format(distance);
  return `${coarse.format(plan.distanceUnit === "m" ? distance / 1000 : distance)} km`;
}

/** The first and the last moment of the plan; null if nothing keeps time. @type {Point | null} */
export const period = plan.routes.reduce((/** @type {Point | null} */ found, route) => {
  const own = hoursOf(route);
  return own && found ? [Math.min(found[0], own[0]), Math.max(found[1], own[1])] : own;
}, null);

/** @param {Route} route @returns {Point | null} */
export function hoursOf({ visits, events }) {
  const [first, last] = [visits[0].times, visits[visits.length - 1].times];
  if (!first || !last) return null;
  const moments = events.flatMap((event) => [event.start, event.end]);
  return [Math.min(first.start, ...moments), Math.max(last.departure, ...moments)];
}

/** The date of a time; empty if the input had no dates. @param {number} time */
export function showDate(time) {
  if (plan.clock?.origin == null) return "";
  return new Date((plan.clock.origin + time * plan.clock.unit) * 1000).toJSON()?.slice(0, 10) ?? "";
}

/** A clock time, with the days since the plan's first if it is on another. @param {number} time */
export function showTime(time) {
  if (!plan.clock) return coarse.format(time);
  const minutes = Math.round((time * plan.clock.unit) / 60);
  const days = Math.floor(minutes / 1440) - Math.floor(((period?.[0] ?? 0) * plan.clock.unit) / DAY);
  const clock = [Math.floor(minutes / 60) % 24, minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
  return days ? `${clock} ${days > 0 ? "+" : ""}${days}d` : clock;
}

/** @param {number} duration */
export function showDuration(duration) {
  if (!plan.clock) return coarse.format(duration);
  const minutes = Math.round((duration * plan.clock.unit) / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${showNumber(Math.floor(minutes / 60))} h ${String(minutes % 60).padStart(2, "0")}`;
}

/** Empty if there is none. @param {{arrival: number, start: number}} times */
export const showWait = ({ arrival, start }) => (start > arrival ? showDuration(start - arrival) : "");

/** @param {Stop} stop */
export const showWindows = (stop) =>
  stop.windows.map((ends) => ends.map((end) => (end === null ? "…" : showTime(end))).join("–"));

/** @param {number} amount @param {number} dimension */
export const showAmount = (amount, dimension) => `${showNumber(amount)} ${plan.loadUnits[dimension] ?? ""}`.trim();

/** @param {Visit} visit */
export const showLoad = (visit) => visit.load.map(showAmount).join(" / ");

/** Published values that are lengths of time. */
const DURATIONS = ["driving", "changeover"];

/**
 * A visit's amount and further values, each with a heading. A 0 is left empty, unless it is an empty battery.
 * @param {Visit} visit @returns {[string, string][]}
 */
export function showValues({ amount, values }) {
  /** @type {(name: string, index: number) => [string, string]} */
  const show = (name, index) => {
    const value = values?.[index] ?? null;
    const heading = `${name.charAt(0).toUpperCase()}${name.slice(1).replaceAll("_", " ")}`;
    if (value === null || (value === 0 && name !== "charge")) return [heading, ""];
    return [heading, DURATIONS.includes(name) ? showDuration(value) : showNumber(value)];
  };
  return [["Amount", amount === undefined ? "" : showNumber(amount)], ...plan.valueNames.map(show)];
}

/** Whether it is neither a depot nor a station. @param {Stop} stop */
export const isServed = (stop) => !stop.depot && !stop.station;

/** @param {Stop} stop */
export const titleOf = (stop) => stop.name || stop.id;

/** @param {Route} route */
export const servedBy = (route) => route.visits.filter((visit) => isServed(plan.stops[visit.stop]));

/** The steps of a road across Web Mercator's unit square. */
const ROAD_GRID = 2 ** 26;

/** The points of the road that leads to a visit; none if the leg is straight. @param {Visit} visit */
export function roadTo({ road = [] }) {
  /** @type {Point[]} */
  const points = [];
  for (let index = 0; index < road.length; index += 2) {
    const [x, y] = points[points.length - 1] ?? [0, 0];
    points.push([x + road[index] / ROAD_GRID, y + road[index + 1] / ROAD_GRID]);
  }
  return points;
}

/** The smallest of 1, 2, 5, 10, 20 and so on that is at least this. @param {number} least */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((step) => step * power >= least) ?? 10);
}
