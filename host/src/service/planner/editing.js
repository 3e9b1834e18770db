// Changes the plan: has each move judged, and keeps the versions for undo and redo.
import { find } from "../../writers/html/dom.js";
import { nameOf, titleOf } from "../../writers/html/plan.js";
import { ask, call } from "./api.js";
import { formOf } from "./input.js";
import { likelyPositions, moved, planFile, shipmentOf, stopAt, toursOf } from "./moves.js";
import { clearNotice, report } from "./notice.js";
import { change, currentVersion, state } from "./state.js";
import { announce, isBroken, newFaults, verdictOn, withNamedFaults } from "./verdict.js";
/** @import { Editable, Source, Target } from "./moves.js" */
/** @import { State, Version } from "./state.js" */

/** @typedef {{version: Version, judged: Editable, before: Editable}} Outcome */

const MOST_VERSIONS = 100;

/** How many of a route's likeliest places are judged, where the user names none. */
const PLACES_TRIED = 4;

/** Moves go by positions in the plan that is shown, so none may start before the last has ended. */
let isChanging = false;

export const canEdit = () => Boolean(state.judged) && !state.running && !isChanging;

/** @param {number | null | undefined} route */
export const isLocked = (route) => route != null && Boolean(currentVersion()?.tours[route]?.isLocked);

/** @param {Omit<Version, "label">} version */
function checkOf(version) {
  const form = formOf(version);
  form.set("plan", planFile(version.tours));
  return form;
}

/** @param {Version} version @param {string} format */
export const writtenAs = async (version, format) => (await call(`checks?format=${format}`, checkOf(version))).blob();

/** @param {Version} version @returns {Promise<Editable>} */
const judge = async (version) => withNamedFaults(await ask("checks?format=page", checkOf(version)));

/** @param {Editable} plan @param {Source} source @param {Target} target */
function labelOf(plan, source, { route, vehicle }) {
  const what = shipmentOf(plan, source).map(titleOf).join(" and ");
  if (route === source.route) return `Moved ${titleOf(stopAt(plan, source))} within ${nameOf(plan.routes[route])}`;
  const where = route === undefined ? vehicle : nameOf(plan.routes[route]);
  return where === undefined ? `Left out ${what}` : `Moved ${what} to ${where}`;
}

/** The positions that a target leaves open. @param {Editable} plan @param {Source} source @param {Target} target */
function placesOf(plan, source, { route, position, beside }) {
  if (route === undefined || position !== undefined) return [position];
  const likely = likelyPositions(plan, source, route);
  if (beside === undefined) return likely.slice(0, PLACES_TRIED);
  return likely.filter((it) => it === beside || it === beside + 1);
}

/** What a move would lead to. Nothing changes yet. @param {Source} source @param {Target} target */
async function judgeMove(source, target) {
  const [before, from] = [state.judged, currentVersion()];
  if (!before || !from) throw new Error("There is no plan yet.");
  /** @type {Outcome[]} */
  const outcomes = [];
  for (const place of placesOf(before, source, target)) {
    const tours = moved(before, from.tours, source, { ...target, position: place });
    const version = { ...from, label: labelOf(before, source, target), tours };
    const judged = await judge(version);
    outcomes.push({ version: { ...version, tours: toursOf(judged, tours) }, judged, before });
    if (!newFaults(before, judged).length) break;
  }
  return outcomes.sort((a, b) => a.judged.faults.length - b.judged.faults.length || a.judged.cost - b.judged.cost)[0];
}

/** The move that was last tried, since it is commonly the one that is then made. */
let tried = { from: currentVersion(), move: "", outcome: /** @type {Promise<Outcome> | null} */ (null) };

/** @param {Source} source @param {Target} target */
export function tryMove(source, target) {
  const [from, move] = [currentVersion(), JSON.stringify([source, target])];
  if (tried.outcome && tried.from === from && tried.move === move) return tried.outcome;
  const outcome = judgeMove(source, target);
  tried = { from, move, outcome };
  outcome.catch(() => (tried.outcome = null));
  return outcome;
}

/** Makes a version the current one, in place of any that were undone. @param {Version} version */
export function add(version, /** @type {Editable} */ judged, /** @type {Partial<State>} */ news = {}) {
  const versions = [...state.versions.slice(0, state.current + 1), version].slice(-MOST_VERSIONS);
  change({ versions, current: versions.length - 1, judged, ...news });
}

/** @param {() => Promise<void>} edit */
async function exclusively(edit) {
  if (!canEdit()) return;
  isChanging = true;
  find("#board").ariaBusy = "true";
  clearNotice();
  await edit().catch(report);
  isChanging = false;
  find("#board").ariaBusy = "false";
}

/** @param {Source} source @param {Target} target @param {(before: Editable) => void} [onMoved] */
export const move = (source, target, onMoved) =>
  exclusively(async () => {
    if (isLocked(source.route) || isLocked(target.route)) return announce("That route is locked. Unlock it first.");
    const { version, judged, before } = await tryMove(source, target);
    if (JSON.stringify(version.tours) === JSON.stringify(currentVersion()?.tours)) {
      return announce(`${titleOf(stopAt(before, source))} stays where it is.`);
    }
    add(version, judged);
    announce(`${version.label}.`, verdictOn(before, judged));
    onMoved?.(before);
  });

/** @param {number} route */
export function toggleLock(route) {
  const [plan, from] = [state.judged, currentVersion()];
  if (!plan || !from || !canEdit()) return;
  const name = nameOf(plan.routes[route]);
  // A search can keep only routes that are allowed.
  if (!isLocked(route) && isBroken(plan, route)) return announce(`${name} breaks a rule, so it cannot be locked.`);
  const tours = from.tours.map((tour, index) => (index === route ? { ...tour, isLocked: !tour.isLocked } : tour));
  const label = `${tours[route].isLocked ? "Locked" : "Unlocked"} ${name}`;
  add({ ...from, label, tours }, plan);
  announce(`${label}.`);
}

/** @param {-1 | 1} step Back is undo, and forwards redo. */
export const travel = (step) =>
  exclusively(async () => {
    const [before, from, version] = [state.judged, currentVersion(), state.versions[state.current + step]];
    if (!before || !from || !version) return;
    const judged = await judge(version);
    change({ current: state.current + step, judged });
    announce(step < 0 ? `Undone: ${from.label}.` : `Redone: ${version.label}.`, verdictOn(before, judged));
  });
