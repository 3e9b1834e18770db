// The lists that stops are moved from and to: a route's stops, those left out, and the vans without a route.
import { element, find } from "../../writers/html/dom.js";
import { isServed, showLoad, showNumber, showTime, showWindows, titleOf } from "../../writers/html/plan.js";
import { leftOutItem } from "../../writers/html/summary.js";
import { button, fillLazily } from "./controls.js";
import { callsOf, idleVehicles } from "./moves.js";
/** @import { Visit } from "../../writers/html/plan.js" */
/** @import { Editable, Source, Target } from "./moves.js" */

/**
 * @typedef {object} Actions
 * @property {(source: Source) => void} open Asks where the stop is to go.
 * @property {(source: Source, target: Target) => void} move
 */

/** The idle vans that get a place to drop on. The menu of a move has them all. */
const MOST_IDLE = 24;

/** @param {Source} source */
export const keyOf = ({ route, position }) => `stop ${route} ${position}`;

/** What a finger drags by, since elsewhere it scrolls. */
function grip() {
  const made = element("i", "grip");
  made.ariaHidden = "true";
  return made;
}

/** @param {Editable} plan @param {Visit} visit */
function cellsOf(plan, visit) {
  const stop = plan.stops[visit.stop];
  const start = visit.times?.start;
  const isLate = start !== undefined && start > (stop.windows.at(-1)?.[1] ?? Infinity);
  const amount = visit.amount !== undefined && `amount ${showNumber(visit.amount)}`;
  const remark = (stop.depot && "reload") || (stop.station && "station") || amount || (stop.name && stop.id);
  return [
    element("span", "what", titleOf(stop), " ", element("small", "", remark)),
    element("span", isLate ? "bad" : "", start === undefined ? "" : `${showTime(start)}${isLate ? " late" : ""}`),
    element("small", "hours", showWindows(stop).join(", ")),
    element("small", "carried", showLoad(visit) && `load ${showLoad(visit)}`),
  ];
}

/**
 * @param {Editable} plan
 * @param {number} route
 * @param {Actions} actions
 * @param {number} reached A position that must be drawn at once.
 */
export function stopList(plan, route, actions, reached) {
  const calls = callsOf(plan.routes[route]);
  let served = 0;
  const numbers = calls.map(({ stop }) => (isServed(plan.stops[stop]) ? String(++served) : ""));
  /** @param {Visit} visit @param {number} position */
  const item = (visit, position) => {
    const source = { route, position };
    const isMovable = Boolean(numbers[position]);
    const line = isMovable ? button("", () => actions.open(source), keyOf(source)) : element("div", "");
    line.append(isMovable ? grip() : element("i", ""), element("b", "", numbers[position]), ...cellsOf(plan, visit));
    line.onkeydown = (event) => {
      const to = event.altKey ? { ArrowUp: position - 1, ArrowDown: position + 2 }[event.key] : undefined;
      if (to === undefined) return;
      event.preventDefault();
      if (to >= 0 && to <= calls.length) actions.move(source, { route, position: to });
    };
    const made = element("li", isMovable ? "movable" : "", line);
    made.dataset.position = String(position);
    return made;
  };
  const list = element("ol", "calls");
  fillLazily(list, calls, item, reached);
  return list;
}

/** @param {Editable} plan @param {Actions} actions @param {number} reached */
export function showLeftOut(plan, actions, reached) {
  find("#left-out").hidden = false;
  find("#left-out h2").textContent = `Left out · ${plan.leftOut.length ? showNumber(plan.leftOut.length) : "none"}`;
  /** @type {(leftOut: Editable["leftOut"][number], position: number) => HTMLElement} */
  const item = (leftOut, position) => {
    const source = { route: null, position };
    const made = leftOutItem(leftOut, () => actions.open(source));
    made.firstElementChild?.setAttribute("data-key", keyOf(source));
    made.prepend(grip());
    made.className = "movable";
    made.dataset.position = String(position);
    return made;
  };
  fillLazily(find("#left-out ul"), plan.leftOut, item, reached);
}

const idleVans = element("div", "idle row");

/** @param {Editable} plan */
export function showIdleVans(plan) {
  const vans = idleVehicles(plan).slice(0, MOST_IDLE).map(({ id, name }) => {
    const van = element("span", "", name || id);
    van.dataset.vehicle = id;
    return van;
  });
  idleVans.hidden = !vans.length;
  idleVans.replaceChildren(element("small", "", "Unused; drop a stop on one to start its route"), ...vans);
  find("#timeline").append(idleVans);
}
