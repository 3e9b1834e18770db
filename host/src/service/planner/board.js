// The plan on the screen: the saved page's map, timeline and figures, with locks and lists to work in.
import { find } from "../../writers/html/dom.js";
import { ROOM, RouteMap } from "../../writers/html/map.js";
import { aboutOf, isServed, nameOf, setPlan } from "../../writers/html/plan.js";
import { showCosts, showHeader, showSearch } from "../../writers/html/summary.js";
import { showTimeline } from "../../writers/html/timeline.js";
import { hideTip } from "../../writers/html/tip.js";
import { button, field, focusOn, keepingFocus } from "./controls.js";
import { askWhere } from "./dialog.js";
import { move, toggleLock } from "./editing.js";
import { keyOf, showIdleVans, showLeftOut, stopList } from "./lists.js";
import { callsOf, locate, stopAt } from "./moves.js";
import { announce, isBroken } from "./verdict.js";
/** @import { Mark } from "../../writers/html/map.js" */
/** @import { Route } from "../../writers/html/plan.js" */
/** @import { Actions } from "./lists.js" */
/** @import { Editable, Source, Tour } from "./moves.js" */

/** The other routes stay clear enough to drop a stop on. */
const FADED = 0.35;

export const board = {
  /** @type {Editable | null} */
  plan: null,
  /** @type {Tour[]} */
  tours: [],
  /** @type {RouteMap | null} */
  map: null,
};

/** The vehicle of the route that is open. */
let chosen = "";
/** The position up to which the lists are drawn at once. */
let reached = 0;
/** The part of the world that the map was last fitted to. */
let fitted = "";
/** @type {(route: Route | null) => void} */
let openRoute = () => {};

/** @type {Actions} */
export const actions = {
  open: (source) => askWhere(source, (target) => actions.move(source, target)),
  move: (source, target) =>
    move(source, target, (before) => {
      const vehicle = target.vehicle ?? before.routes[target.route ?? -1]?.vehicleId;
      const found = board.plan && locate(board.plan, stopAt(before, source).id, (it) => it.vehicleId === vehicle);
      if (found) reveal(found);
    }),
};

/** @param {Route | null} route */
function choose(route) {
  chosen = route?.vehicle ?? "";
  openRoute(route);
  board.map?.highlight(route);
}

/** Opens a stop's route, and gives the stop the focus. @param {Source} source */
function reveal(source) {
  const { plan } = board;
  if (!plan) return;
  reached = source.position;
  if (source.route === null) showLeftOut(plan, actions, reached);
  else {
    find("#routes").children[source.route].querySelector(".calls")?.remove();
    choose(plan.routes[source.route]);
  }
  focusOn(keyOf(source));
}

/** @param {Mark | null | undefined} mark @returns {Source | null} */
export function sourceOf(mark) {
  const { plan } = board;
  if (plan && mark?.leftOut) return { route: null, position: plan.leftOut.indexOf(mark.leftOut) };
  if (!plan || !mark?.served) return null;
  const route = plan.routes.findIndex((it) => it === mark.served?.route);
  return { route, position: callsOf(plan.routes[route]).indexOf(mark.served.visit) };
}

/** @param {Editable} plan */
function showMap(plan) {
  find("#map").hidden = !plan.frame.length;
  if (!plan.frame.length) return;
  board.map ??= new RouteMap((route, mark) => {
    const source = sourceOf(mark);
    if (source) reveal(source);
    else choose(route);
  });
  board.map.faded = FADED;
  board.map.update();
  // The frame follows the routes a little, so only other stops are a reason to change the user's view.
  const world = JSON.stringify([plan.name, plan.stops.length, plan.stops[0].at]);
  if (world !== fitted) board.map.fit();
  fitted = world;
}

/** @param {Editable} plan @param {Tour[]} tours */
function showRoutes(plan, tours) {
  /** @param {Route} route */
  const detailsOf = (route) => stopList(plan, plan.routes.findIndex((it) => it === route), actions, reached);
  openRoute = showTimeline(choose, detailsOf);
  find("#routes").querySelectorAll("summary").forEach((summary, index) => {
    const route = plan.routes[index];
    const lock = button("", () => toggleLock(index), `lock ${route.vehicle}`);
    lock.addEventListener("click", (event) => {
      event.preventDefault();
      event.stopPropagation();
    });
    lock.className = "lock";
    lock.title = lock.ariaLabel = `Lock ${nameOf(route)}`;
    lock.ariaPressed = String(tours[index].isLocked);
    summary.append(lock);
    summary.dataset.key = `route ${route.vehicle}`;
    const row = /** @type {HTMLElement} */ (summary.parentElement);
    row.dataset.route = String(index);
    row.classList.toggle("locked", tours[index].isLocked);
    row.classList.toggle("broken", isBroken(plan, index));
  });
}

/** @param {Editable} plan @param {Tour[]} tours One for each of its routes. */
export function showPlan(plan, tours) {
  Object.assign(board, { plan, tours });
  // A map cannot be measured while it is hidden.
  if (find("#board").hidden) return;
  find("#board").classList.remove("empty");
  setPlan(plan);
  hideTip();
  const scrolled = [find(".panels"), find("#routes")].map((box) => ({ box, top: box.scrollTop }));
  keepingFocus(() => {
    showHeader();
    showCosts();
    showSearch();
    showMap(plan);
    showRoutes(plan, tours);
    showIdleVans(plan);
    showLeftOut(plan, actions, 0);
    choose(plan.routes.find((route) => route.vehicle === chosen) ?? null);
  });
  for (const { box, top } of scrolled) box.scrollTop = top;
}

/** The index of the stop that the search last found. */
let lastFound = -1;

/** Goes to the next stop whose name, id or details have the words in the search field. */
export function findStop() {
  const { plan } = board;
  const words = field("#find").value.trim().toLowerCase();
  if (!plan || !words) return;
  const matches = plan.stops.flatMap((stop, index) => {
    const isMatch = [stop.id, stop.name, ...aboutOf(stop)].some((text) => text.toLowerCase().includes(words));
    return isMatch && isServed(stop) ? [index] : [];
  });
  lastFound = matches.find((index) => index > lastFound) ?? matches[0] ?? -1;
  const source = lastFound < 0 ? null : locate(plan, plan.stops[lastFound].id);
  announce(source ? `Match ${matches.indexOf(lastFound) + 1} of ${matches.length}.` : `No stop matches “${words}”.`);
  if (!source) return;
  const { map } = board;
  const { at } = plan.stops[lastFound];
  if (map && at) {
    const [x, y] = map.camera.toScreen(at);
    const isInSight = x > 0 && y > 0 && x < map.camera.width && y < map.camera.height;
    if (!isInSight || map.room < ROOM.number) map.camera.pan(map.camera.width / 2 - x, map.camera.height / 2 - y);
    if (map.room < ROOM.number) map.camera.zoom(Math.sqrt((2 * ROOM.number) / map.room));
  }
  reveal(source);
}
