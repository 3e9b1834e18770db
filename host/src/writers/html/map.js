// The routes and stops on a canvas, which stays quick where ten thousand elements would not.
import { Camera } from "./camera.js";
import { find } from "./dom.js";
import { drawGrid, drawScale, drawTiles } from "./ground.js";
import { plan, roadTo, servedBy, titleOf } from "./plan.js";
import { hideTip, showTip, visitLines } from "./tip.js";
/** @import { LeftOut, Point, Route, Stop, Visit } from "./plan.js" */

/**
 * A stop on the map: a visit with its number on the route, a stop left out, or else a depot or a station.
 * @typedef {{stop: Stop, at: Point, served?: {route: Route, visit: Visit, number: number}, leftOut?: LeftOut}} Mark
 */

/** Square pixels of map for each stop in sight, from which stops show their numbers and their names. */
export const ROOM = { number: 3000, name: 14000 };
/** The least that fitting shows of the Earth: about two kilometres, in Web Mercator's unit square. */
const NEIGHBOURHOOD = 1 / 16000;

/** @returns {Mark[]} In the order of drawing. */
function allMarks() {
  const served = plan.routes.flatMap((route) =>
    servedBy(route).map((visit, index) => ({
      stop: plan.stops[visit.stop],
      served: { route, visit, number: index + 1 },
    })),
  );
  const leftOut = plan.leftOut.map((found) => ({ stop: plan.stops[found.stop], leftOut: found }));
  const stations = plan.stops.filter((stop) => stop.station).map((stop) => ({ stop }));
  const depots = plan.stops.filter((stop) => stop.depot).map((stop) => ({ stop }));
  const all = [...stations, ...served, ...leftOut, ...depots];
  return all.flatMap((mark) => (mark.stop.at ? [{ ...mark, at: mark.stop.at }] : []));
}

/** Several routes may visit a station or a splittable stop. @param {Stop} stop */
const linesOfAllVisits = ({ id }) =>
  plan.routes.flatMap((route) =>
    route.visits.filter((visit) => plan.stops[visit.stop].id === id).flatMap((visit) => visitLines(route, visit)),
  );

/** The least of the world that fitting shows. */
function leastSpan() {
  const [[left, top], [right, bottom]] = plan.frame;
  return plan.tiles ? NEIGHBOURHOOD : Math.hypot(right - left, bottom - top) / 50 || 1;
}

export class RouteMap {
  /** @type {Mark[]} */
  marks = [];
  /** Square pixels of map for each stop in sight. */
  room = 0;
  /** The opacity of the other routes while one is chosen. */
  faded = 0.15;
  /** @type {Route | null} */
  chosen = null;
  /** The frame that is asked for, or 0. */
  frame = 0;
  canvas = /** @type {HTMLCanvasElement} */ (find("#map canvas"));
  pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  streets = /** @type {HTMLInputElement} */ (find("#streets input"));
  style = getComputedStyle(this.canvas);

  /** @param {(route: Route | null, mark: Mark | null) => void} onChoose */
  constructor(onChoose) {
    this.camera = new Camera(this.canvas, leastSpan(), () => this.#redraw());
    new ResizeObserver(() => this.#resize()).observe(this.canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#redraw());
    this.update();
    this.fit();

    find("#zoom-in").addEventListener("click", () => this.camera.zoom(1.5));
    find("#zoom-out").addEventListener("click", () => this.camera.zoom(1 / 1.5));
    find("#zoom-fit").addEventListener("click", () => this.fit());
    this.streets.addEventListener("change", () => {
      find("#credit").hidden = !this.streets.checked;
      this.#redraw();
    });
    this.canvas.addEventListener("pointerleave", hideTip);
    this.canvas.addEventListener("pointermove", (event) => (event.buttons ? hideTip() : this.#describe(event)));
    this.canvas.addEventListener("click", (event) => {
      if (this.camera.dragged) return;
      this.#describe(event);
      const mark = this.markAt(event);
      onChoose(mark?.served?.route ?? null, mark);
    });
  }

  /** Draws the plan that is shown now, and keeps the view. */
  update() {
    this.marks = allMarks();
    this.camera.leastSpan = leastSpan();
    find("#streets").hidden = !plan.tiles;
    find("#credit").textContent = plan.tiles?.credit ?? "";
    this.#resize();
  }

  /** Fades all routes but one; null shows them all. @param {Route | null} route */
  highlight(route) {
    this.chosen = route;
    this.#redraw();
  }

  /** @param {Stop} stop */
  goTo({ at }) {
    if (!at) return;
    this.canvas.scrollIntoView({ block: "nearest" });
    this.camera.fit([at]);
  }

  fit() {
    this.camera.fit(plan.frame);
  }

  #resize() {
    const { camera, canvas } = this;
    // Printing hides the map.
    if (!canvas.clientWidth) return;
    camera.scale *= Math.min(canvas.clientWidth, canvas.clientHeight) / Math.min(camera.width, camera.height);
    [camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [camera.width * devicePixelRatio, camera.height * devicePixelRatio];
    this.#draw();
  }

  /** @param {{clientX: number, clientY: number}} pointer @param {number} reach In pixels. */
  markAt({ clientX, clientY }, reach = 14) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const [x, y] = this.camera.toWorld([clientX - left, clientY - top]);
    /** @param {Mark} mark */
    const gap = ({ at }) => (at[0] - x) ** 2 + (at[1] - y) ** 2;
    const nearest = this.marks.reduce((best, mark) => (gap(mark) <= gap(best) ? mark : best));
    return Math.sqrt(gap(nearest)) * this.camera.scale < reach ? nearest : null;
  }

  /** @param {MouseEvent} event */
  #describe(event) {
    const mark = this.markAt(event);
    if (!mark) return hideTip();
    const { stop, served, leftOut } = mark;
    const reason = leftOut ? [`Left out: ${leftOut.reason}`] : [];
    const isShared = stop.station || (served?.visit.amount ?? leftOut?.amount ?? null) !== null;
    const own = served ? visitLines(served.route, served.visit) : [];
    showTip(event, stop, [...(isShared ? linesOfAllVisits(stop) : own), ...reason]);
  }

  #redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.#draw();
    });
  }

  /** @param {string} name One of the style sheet's. */
  #colour(name) {
    return this.style.getPropertyValue(`--${name}`);
  }

  #draw() {
    const { pen, camera } = this;
    const ratio = this.canvas.width / camera.width;
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, camera.width, camera.height);
    pen.textBaseline = "middle";
    pen.fillStyle = this.#colour("grid");
    drawGrid(pen, camera, this.marks[0].at);
    pen.globalAlpha = 0.7;
    if (plan.tiles && this.streets.checked) drawTiles(pen, camera, plan.tiles.url);

    const inSight = this.marks
      .map((mark) => ({ ...mark, at: camera.toScreen(mark.at) }))
      .filter(({ at: [x, y] }) => x > -12 && y > -12 && x < camera.width + 12 && y < camera.height + 12);
    const room = (camera.width * camera.height) / (inSight.length + 1);
    this.room = room;
    const radius = room > ROOM.number ? 8.5 : Math.min(Math.max(Math.sqrt(room) / 9, 1), 4.5);
    for (const route of plan.routes) this.#drawRoute(route, radius > 3 ? 2.25 : 1);
    this.#drawStops(inSight, radius);
    this.#drawNames(inSight, room > ROOM.name);
    pen.fillStyle = this.#colour("soft");
    drawScale(pen, camera);
  }

  /** @param {Route | undefined} route */
  #opacity(route) {
    return route && this.chosen && route !== this.chosen ? this.faded : 1;
  }

  /** Depots' legs are fainter, since they cross all the others. @param {Route} route @param {number} width */
  #drawRoute(route, width) {
    const { pen, camera } = this;
    const [between, depotLegs] = [new Path2D(), new Path2D()];
    route.visits.slice(1).forEach((visit, index) => {
      const [from, to] = [plan.stops[route.visits[index].stop], plan.stops[visit.stop]];
      if (!from.at || !to.at) return;
      const path = from.depot || to.depot ? depotLegs : between;
      path.moveTo(...camera.toScreen(from.at));
      for (const point of roadTo(visit)) path.lineTo(...camera.toScreen(point));
      path.lineTo(...camera.toScreen(to.at));
    });
    const crowded = plan.routes.length > 30 && route !== this.chosen;
    pen.strokeStyle = route.colour;
    pen.lineJoin = "round";
    pen.lineWidth = width;
    pen.globalAlpha = this.#opacity(route);
    pen.stroke(between);
    pen.lineWidth = Math.min(width, 1.5);
    pen.globalAlpha *= crowded ? 0.1 : 0.45;
    pen.stroke(depotLegs);
  }

  /** @param {Mark[]} marks In pixels. @param {number} radius */
  #drawStops(marks, radius) {
    const { pen } = this;
    const [card, ink, bad, soft] = ["card", "ink", "bad", "soft"].map((name) => this.#colour(name));
    pen.font = `600 9.5px ${this.style.fontFamily}`;
    pen.textAlign = "center";
    pen.lineWidth = 1.5;
    for (const { stop, at, served, leftOut } of marks) {
      const [x, y] = at;
      if (stop.station) {
        this.#drawStation(at, Math.max(radius + 2, 4), ink);
        continue;
      }
      const warning = leftOut && (leftOut.required ? bad : soft);
      pen.globalAlpha = this.#opacity(served?.route);
      pen.fillStyle = served?.route.colour ?? (warning ? card : ink);
      if (served && radius < 2) {
        pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
        continue;
      }
      pen.strokeStyle = warning ?? card;
      pen.beginPath();
      if (served || leftOut) pen.arc(x, y, radius, 0, 2 * Math.PI);
      else pen.roundRect(x - 9, y - 9, 18, 18, 4);
      pen.fill();
      pen.stroke();
      pen.fillStyle = warning ?? (served ? "#fff" : card);
      if (!served && !leftOut) pen.fillRect(x - 3, y - 3, 6, 6);
      else if (radius > 8) pen.fillText(served ? `${served.number}` : "×", x, y + 0.5, 14);
    }
    pen.globalAlpha = 1;
  }

  /** A yellow diamond. @param {Point} at In pixels. @param {number} reach @param {string} outline */
  #drawStation([x, y], reach, outline) {
    const { pen } = this;
    pen.globalAlpha = 1;
    pen.fillStyle = "#f5c518";
    pen.strokeStyle = outline;
    pen.beginPath();
    for (const [right, down] of [[0, -reach], [reach, 0], [0, reach], [-reach, 0]]) pen.lineTo(x + right, y + down);
    pen.closePath();
    pen.fill();
    pen.stroke();
  }

  /** Names that cover no stop and no other name. @param {Mark[]} marks In pixels. @param {boolean} all */
  #drawNames(marks, all) {
    const { pen, camera } = this;
    pen.font = `500 11px ${this.style.fontFamily}`;
    if (marks.length > 300) return;
    const taken = marks.map(({ at: [x, y] }) => ({ x, y, half: 9 }));
    [pen.strokeStyle, pen.fillStyle] = [this.#colour("land"), this.#colour("ink")];
    [pen.lineWidth, pen.lineJoin] = [3, "round"];
    for (const { stop, at, served } of [...marks].reverse()) {
      if (served && (this.chosen ? served.route !== this.chosen : !all)) continue;
      const name = titleOf(stop);
      const half = pen.measureText(name).width / 2;
      const spot = [[half + 13, 0], [-half - 13, 0], [0, 19], [0, -19]]
        .map(([right, down]) => ({ x: at[0] + right, y: at[1] + down, half }))
        .filter(({ x }) => x > half && x < camera.width - half)
        .find(({ x, y }) => taken.every((box) => Math.abs(box.x - x) > box.half + half || Math.abs(box.y - y) > 14));
      if (!spot) continue;
      taken.push(spot);
      pen.strokeText(name, spot.x, spot.y);
      pen.fillText(name, spot.x, spot.y);
    }
  }
}
