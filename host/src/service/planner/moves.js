// What a move does to the routes. It knows no rule: the service judges the outcome.
/** @import { Plan, Point, Route, Stop } from "../../writers/html/plan.js" */

/**
 * @typedef {object} Driven
 * @property {string} vehicleId
 * @property {number} number What messages call the route.
 * @property {boolean} hasStart
 * @property {boolean} hasEnd
 *
 * @typedef {object} Extras
 * @property {(Route & Driven)[]} routes
 * @property {{id: string, name: string, count: number | null}[]} fleet A count of null has no limit.
 * @property {number[][]} shipments The stops that one vehicle must serve in this order.
 *
 * @typedef {Omit<Plan, "routes"> & Extras} Editable
 *
 * @typedef {{id: string, amount?: number}} Call A visit, as a written plan has it.
 * @typedef {{vehicle: string, stops: Call[], isLocked: boolean}} Tour A route, as a written plan has it.
 *
 * @typedef {object} Source The stop that is moved.
 * @property {number | null} route Null if it is left out.
 * @property {number} position Among the route's calls, or among the stops that are left out.
 *
 * @typedef {object} Target Where it goes. With neither a route nor a vehicle, it is left out.
 * @property {number} [route]
 * @property {number} [position] It goes before the call that is there now. Without one, it goes where it fits best.
 * @property {number} [beside] It goes on the better side of the call at this position.
 * @property {string} [vehicle] The id of a van that has no route yet.
 */

/** The visits between a route's start and its end. @param {Route & Driven} route */
export const callsOf = ({ visits, hasStart, hasEnd }) => visits.slice(Number(hasStart), visits.length - Number(hasEnd));

/** @param {Editable} plan @param {{stop: number, amount?: number | null}} visit @returns {Call} */
const written = (plan, { stop, amount }) => ({ id: plan.stops[stop].id, ...(amount == null ? {} : { amount }) });

/** @param {Pick<Tour, "vehicle" | "stops">} tour */
const signature = ({ vehicle, stops }) => JSON.stringify([vehicle, stops.map(({ id }) => id)]);

/**
 * A tour for each route. A locked route never changes, so it is known again by its vehicle and its stops.
 * @param {Editable} plan
 * @param {Tour[]} earlier
 * @returns {Tour[]}
 */
export function toursOf(plan, earlier) {
  const locked = new Set(earlier.filter((tour) => tour.isLocked).map(signature));
  return plan.routes.map((route) => {
    const tour = { vehicle: route.vehicleId, stops: callsOf(route).map((visit) => written(plan, visit)) };
    return { ...tour, isLocked: locked.has(signature(tour)) };
  });
}

/** @param {Tour[]} tours */
export const planFile = (tours) =>
  new File([JSON.stringify({ routes: tours.map(({ vehicle, stops }) => ({ vehicle, stops })) })], "plan");

/** @param {Editable} plan @param {Source} source */
export const visitAt = (plan, { route, position }) =>
  route === null ? plan.leftOut[position] : callsOf(plan.routes[route])[position];

/** @param {Editable} plan @param {Source} source */
export const stopAt = (plan, source) => plan.stops[visitAt(plan, source).stop];

/** Where a stop is, if possible on a given route. @param {Editable} plan @param {string} id @returns {Source | null} */
export function locate(plan, id, /** @type {(route: Route & Driven) => boolean} */ isPreferred = () => false) {
  /** @param {{stop: number}} visit */
  const isIt = ({ stop }) => plan.stops[stop].id === id;
  const served = plan.routes.map((it, route) => ({ route, position: callsOf(it).findIndex(isIt) }));
  const found = served.filter(({ position }) => position >= 0);
  const position = plan.leftOut.findIndex(isIt);
  const leftOut = position < 0 ? null : { route: null, position };
  return found.find(({ route }) => isPreferred(plan.routes[route])) ?? found[0] ?? leftOut;
}

/** The vehicles of which one more can be given a route. @param {Editable} plan */
export function idleVehicles({ fleet, routes }) {
  const used = new Map();
  for (const { vehicleId } of routes) used.set(vehicleId, (used.get(vehicleId) ?? 0) + 1);
  return fleet.filter(({ id, count }) => count === null || (used.get(id) ?? 0) < count);
}

/** The stops that travel with one, itself among them. @param {Editable} plan @param {Source} source */
export function shipmentOf(plan, source) {
  const { stop } = visitAt(plan, source);
  return (plan.shipments.find((stops) => stops.includes(stop)) ?? [stop]).map((it) => plan.stops[it]);
}

/** @param {Stop | undefined} from @param {Stop | undefined} to */
const gap = (from, to) => (from?.at && to?.at ? Math.hypot(from.at[0] - to.at[0], from.at[1] - to.at[1]) : 0);

/** @param {Stop | undefined} before @param {Stop} stop @param {Stop | undefined} after */
const detour = (before, stop, after) => gap(before, stop) + gap(stop, after) - gap(before, after);

/** When a stop's first window opens and its last closes. @param {Stop | undefined} stop @returns {Point} */
const hoursAt = (stop) => [stop?.windows[0]?.[0] ?? -Infinity, stop?.windows.at(-1)?.[1] ?? Infinity];

/**
 * The positions on a route, the likeliest first: those that suit the stop's windows, and then by their detour.
 * @param {Editable} plan
 * @param {Source} source
 * @param {number} index The route's.
 */
export function likelyPositions(plan, source, index) {
  const route = plan.routes[index];
  const stop = stopAt(plan, source);
  const [opens, closes] = hoursAt(stop);
  const calls = callsOf(route);
  const visits = [route.hasStart ? route.visits[0] : null, ...calls, route.hasEnd ? route.visits.at(-1) : null];
  const own = source.route === index ? source.position : NaN;
  const places = visits.slice(1).map((_, position) => {
    // Where the stop is now, its neighbours are those on both sides of it.
    const pair = [visits[position], visits[position + (position === own ? 2 : 1)]];
    const [before, after] = pair.map((visit) => (visit ? plan.stops[visit.stop] : undefined));
    const free = position ? (pair[0]?.times?.departure ?? -Infinity) : -Infinity;
    const isUntimely = free > closes || opens > hoursAt(after)[1];
    return { position, isUntimely, detour: detour(before, stop, after) };
  });
  places.sort((a, b) => Number(a.isUntimely) - Number(b.isUntimely) || a.detour - b.detour);
  return places.map(({ position }) => position).filter((position) => position !== own + 1);
}

/**
 * Puts the other stops of a shipment on the proper side of the one that was moved, unless they are there.
 * @param {Call[]} calls
 * @param {Stop[]} shipment
 * @param {Stop} moved
 * @param {Map<string, Stop>} byId
 */
function gather(calls, shipment, moved, byId) {
  /** @param {Stop} stop */
  const positionOf = ({ id }) => calls.findIndex((call) => call.id === id);
  /** @param {number} position */
  const at = (position) => byId.get(calls[position]?.id);
  for (const step of [-1, 1]) {
    for (let index = shipment.indexOf(moved) + step; shipment[index]; index += step) {
      const [stop, anchor] = [shipment[index], shipment[index - step]];
      const now = positionOf(stop);
      if (now >= 0 && Math.sign(now - positionOf(anchor)) === step) continue;
      if (now >= 0) calls.splice(now, 1);
      /** @param {number} position */
      const cost = (position) => detour(at(position - 1) ?? anchor, stop, at(position) ?? anchor);
      let best = positionOf(anchor) + Math.max(step, 0);
      // The two stay on one trip, so the look ends at a reload.
      for (let next = best + step; next >= 0 && next <= calls.length; next += step) {
        if (at(step < 0 ? next : next - 1)?.depot) break;
        if (cost(next) < cost(best)) best = next;
      }
      calls.splice(best, 0, { id: stop.id });
    }
  }
}

/** Drops the reloads that begin no trip, and all of a route that serves no one. @param {Call[]} calls */
function tidied(calls, /** @type {Map<string, Stop>} */ byId, /** @type {boolean} */ startsLoaded) {
  /** @param {Call | undefined} call */
  const isDepot = (call) => Boolean(call && byId.get(call.id)?.depot);
  if (calls.every((call) => isDepot(call) || byId.get(call.id)?.station)) return [];
  const kept = calls.filter((call, index) => !isDepot(call) || (calls[index + 1] && !isDepot(calls[index + 1])));
  return startsLoaded && isDepot(kept[0]) ? kept.slice(1) : kept;
}

/** Two visits in a row to a splittable stop become one. @param {Call[]} calls */
function joined(calls) {
  /** @type {Call[]} */
  const all = [];
  for (const call of calls) {
    const last = all.at(-1);
    if (last?.id !== call.id || last.amount === undefined || call.amount === undefined) all.push(call);
    else all[all.length - 1] = { id: call.id, amount: last.amount + call.amount };
  }
  return all;
}

/**
 * The tours after a move. A shipment's stops stay together and in order, and a split stop's visit keeps its amount.
 * @param {Editable} plan
 * @param {Tour[]} tours Those of the plan.
 * @param {Source} source
 * @param {Target} target
 * @returns {Tour[]}
 */
export function moved(plan, tours, source, target) {
  const byId = new Map(plan.stops.map((stop) => [stop.id, stop]));
  const shipment = shipmentOf(plan, source);
  const next = tours.map((tour) => ({ ...tour, stops: [...tour.stops] }));
  if (target.vehicle !== undefined) next.push({ vehicle: target.vehicle, stops: [], isLocked: false });
  const to = target.vehicle === undefined ? target.route : next.length - 1;
  const leaving = source.route === null ? null : next[source.route].stops[source.position];
  if (to !== undefined) next[to].stops.splice(target.position ?? 0, 0, written(plan, visitAt(plan, source)));
  next.forEach((tour, index) => {
    const partners = shipment.length > 1 && index !== to ? shipment : [];
    tour.stops = tour.stops.filter((call) => call !== leaving && !partners.some(({ id }) => id === call.id));
    if (index === to) gather(tour.stops, shipment, stopAt(plan, source), byId);
    if (index !== to && index !== source.route) return;
    const route = plan.routes[index];
    const start = route?.hasStart ? plan.stops[route.visits[0].stop].id : null;
    tour.stops = joined(tidied(tour.stops, byId, tour.stops[0]?.id === start));
  });
  return next.filter(({ stops }) => stops.length);
}
