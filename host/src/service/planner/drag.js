// Moves a stop by dragging it from the map or from a list, and shows what the move would cost on the way.
import { element, find } from "../../writers/html/dom.js";
import { ROOM } from "../../writers/html/map.js";
import { nameOf, titleOf } from "../../writers/html/plan.js";
import { hideTip } from "../../writers/html/tip.js";
import { actions, board, sourceOf } from "./board.js";
import { SETTLING } from "./dialog.js";
import { canEdit, isLocked, tryMove } from "./editing.js";
import { stopAt } from "./moves.js";
import { messageOf } from "./notice.js";
import { verdictOn } from "./verdict.js";
/** @import { Editable, Source, Target } from "./moves.js" */

/** @typedef {{target: Target, over: Element | null, look: string}} Drop The element gets the class `look`. */

const PIXELS = {
  /** How far a press must travel to be a drag. */
  drag: 5,
  /** How near it must be to a stop that is drawn as a dot. */
  dot: 7,
  /** How near to a list's edge a drag scrolls it, and by how much a frame. */
  edge: 36,
  scroll: 10,
};

/** The square pixels for each stop in sight below which only those of the open route can be dragged. */
const LEAST_ROOM = 700;

/** @param {Element | null | undefined} inner @param {string} name */
const numberAround = (inner, name) => Number(inner?.closest(`[data-${name}]`)?.getAttribute(`data-${name}`) ?? NaN);

/** @param {PointerEvent} event @returns {Source | null} */
function sourceAt(event) {
  const pressed = /** @type {Element} */ (event.target);
  const { map } = board;
  if (pressed === map?.canvas) {
    const mark = map.markAt(event, map.room > ROOM.number ? undefined : PIXELS.dot);
    // Where stops cover the map, or under a finger, a press must still be able to pan it.
    const isOfChosen = Boolean(map.chosen) && mark?.served?.route === map.chosen;
    return isOfChosen || (map.room > LEAST_ROOM && event.pointerType !== "touch") ? sourceOf(mark) : null;
  }
  if (!pressed.closest(event.pointerType === "touch" ? ".grip" : ".movable")) return null;
  const route = numberAround(pressed, "route");
  return { route: Number.isNaN(route) ? null : route, position: numberAround(pressed, "position") };
}

/** @param {PointerEvent} event @returns {Drop | null} */
function dropAt(event) {
  const under = document.elementFromPoint(event.clientX, event.clientY);
  if (board.map && under === board.map.canvas) {
    const { route, position = 0 } = sourceOf(board.map.markAt(event)) ?? {};
    return route == null ? null : { target: { route, beside: position }, over: null, look: "" };
  }
  const van = under?.closest("[data-vehicle]");
  if (van) return { target: { vehicle: van.getAttribute("data-vehicle") ?? "" }, over: van, look: "drop-on" };
  if (under?.closest("#left-out")) return { target: {}, over: find("#left-out"), look: "drop-on" };
  const route = numberAround(under, "route");
  if (!under || Number.isNaN(route)) return null;
  const call = under.closest("[data-position]");
  if (!call) return { target: { route }, over: under.closest(".route"), look: "drop-on" };
  const { top, height } = call.getBoundingClientRect();
  const isAfter = event.clientY > top + height / 2;
  const position = numberAround(call, "position") + Number(isAfter);
  return { target: { route, position }, over: call, look: isAfter ? "drop-after" : "drop-before" };
}

/** @param {Editable} plan @param {Target} target */
function wordsFor(plan, { route, position, beside, vehicle }) {
  if (route === undefined) return vehicle === undefined ? "Leave it out" : `To an unused ${vehicle}`;
  const name = nameOf(plan.routes[route]);
  if (isLocked(route)) return `${name} is locked`;
  /** @param {number} call */
  const titleAt = (call) => titleOf(stopAt(plan, { route, position: call }));
  if (beside !== undefined) return `To ${name}, next to ${titleAt(beside)}`;
  if (!position) return `To ${name}, ${position === 0 ? "first" : "where it fits best"}`;
  return `To ${name}, after ${titleAt(position - 1)}`;
}

/** Scrolls the lists while the pointer is near their top or their bottom. @param {PointerEvent} pointer */
function scrollNear({ clientX, clientY }) {
  for (const box of [find("#routes"), find(".panels"), document.documentElement]) {
    const isWindow = box === document.documentElement;
    const rect = isWindow ? new DOMRect(0, 0, innerWidth, innerHeight) : box.getBoundingClientRect();
    if (clientX < rect.left || clientX > rect.right) continue;
    const near = [rect.top, rect.bottom].map((edge) => Number(Math.abs(clientY - edge) < PIXELS.edge));
    box.scrollTop += (near[1] - near[0]) * PIXELS.scroll;
  }
}

class Drag {
  /** @type {Drop | null} */
  drop = null;
  hasBegun = false;
  listening = new AbortController();

  /** @param {Editable} plan @param {Source} source @param {PointerEvent} press */
  constructor(plan, source, press) {
    this.plan = plan;
    this.source = source;
    this.press = press;
    this.pointer = press;
    const { signal } = this.listening;
    addEventListener("pointermove", (event) => this.#follow(event), { signal });
    addEventListener("pointerup", () => this.#end(true), { signal });
    addEventListener("pointercancel", () => this.#end(false), { signal });
    addEventListener("keydown", ({ key }) => key === "Escape" && this.#end(false), { signal });
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    this.pointer = event;
    const travelled = Math.hypot(event.clientX - this.press.clientX, event.clientY - this.press.clientY);
    if (!this.hasBegun && travelled > PIXELS.drag) this.#begin();
    if (this.hasBegun) this.#aim();
  }

  #begin() {
    this.hasBegun = true;
    document.body.classList.add("dragging");
    find("#ghost").hidden = false;
    this.#say([]);
    const scroll = () => {
      if (this.listening.signal.aborted) return;
      scrollNear(this.pointer);
      this.#aim();
      requestAnimationFrame(scroll);
    };
    requestAnimationFrame(scroll);
  }

  #aim() {
    hideTip();
    const ghost = find("#ghost");
    ghost.style.left = `${Math.max(0, Math.min(this.pointer.clientX + 16, innerWidth - ghost.offsetWidth - 8))}px`;
    ghost.style.top = `${Math.min(this.pointer.clientY + 16, innerHeight - ghost.offsetHeight - 8)}px`;
    const drop = dropAt(this.pointer);
    if (drop?.over === this.drop?.over && JSON.stringify(drop?.target) === JSON.stringify(this.drop?.target)) return;
    this.drop?.over?.classList.remove(this.drop.look);
    drop?.over?.classList.add(drop.look);
    this.drop = drop;
    this.#say([]);
    if (drop && !isLocked(drop.target.route)) setTimeout(() => this.#preview(drop), SETTLING);
  }

  /** @param {Drop} drop */
  async #preview(drop) {
    if (this.drop !== drop) return;
    const verdict = await tryMove(this.source, drop.target).then(
      ({ before, judged }) => verdictOn(before, judged),
      (failure) => [messageOf(failure)],
    );
    if (this.drop === drop) this.#say(verdict);
  }

  /** @param {(Node | string)[]} verdict */
  #say(verdict) {
    const where = this.drop ? wordsFor(this.plan, this.drop.target) : "Drop it on a stop, a route or the left-out list";
    const title = element("b", "", titleOf(stopAt(this.plan, this.source)));
    find("#ghost").replaceChildren(title, element("small", "", where), ...verdict);
  }

  /** @param {boolean} isDropped */
  #end(isDropped) {
    const { drop } = this;
    this.drop = null;
    this.listening.abort();
    if (!this.hasBegun) return;
    drop?.over?.classList.remove(drop.look);
    document.body.classList.remove("dragging");
    find("#ghost").hidden = true;
    // The release of a drag is no click on what lies under it.
    /** @param {Event} event */
    const swallow = (event) => {
      event.preventDefault();
      event.stopPropagation();
    };
    addEventListener("click", swallow, { capture: true, signal: AbortSignal.timeout(0) });
    if (isDropped && drop) actions.move(this.source, drop.target);
  }
}

export function allowDragging() {
  /** @param {PointerEvent} event */
  const onPress = (event) => {
    const source = event.isPrimary && event.button === 0 && canEdit() ? sourceAt(event) : null;
    if (!source || !board.plan || isLocked(source.route)) return;
    // The map must not pan under the stop.
    event.stopPropagation();
    if (board.map) board.map.camera.dragged = false;
    new Drag(board.plan, source, event);
  };
  find("main").addEventListener("pointerdown", onPress, { capture: true });
}
