// Moves a stop by menus, and shows what the move would cost before it is made.
import { find } from "../../writers/html/dom.js";
import { aboutOf, nameOf, showTime, showWindows, titleOf } from "../../writers/html/plan.js";
import { dialogAt, field } from "./controls.js";
import { canEdit, isLocked, tryMove } from "./editing.js";
import { callsOf, idleVehicles, shipmentOf, stopAt } from "./moves.js";
import { messageOf } from "./notice.js";
import { state } from "./state.js";
import { announce, verdictOn } from "./verdict.js";
/** @import { Editable, Source, Target } from "./moves.js" */

/** The milliseconds for which a choice must stand before it is judged. */
export const SETTLING = 150;

/** @param {string} text @param {Target} target */
const option = (text, target) => new Option(text, JSON.stringify(target));

/** @returns {Target} */
const chosenTarget = () => ({ ...JSON.parse(field("#move-route").value), ...JSON.parse(field("#move-place").value) });

/** @param {Editable} plan @param {Source} source */
function listRoutes(plan, source) {
  const routes = plan.routes.map((it, route) => {
    const remark = route === source.route ? " (its route)" : isLocked(route) ? " (locked)" : "";
    return Object.assign(option(nameOf(it) + remark, { route }), { disabled: isLocked(route) });
  });
  const idle = idleVehicles(plan).map(({ id, name }) => option(`${name || id} (unused)`, { vehicle: id }));
  find("#move-route").replaceChildren(...routes, ...idle, option("Left out", {}));
  if (source.route !== null) routes[source.route].selected = true;
}

/** @param {Editable} plan @param {Source} source */
function listPlaces(plan, source) {
  const { route } = JSON.parse(field("#move-route").value);
  const calls = route === undefined ? [] : callsOf(plan.routes[route]);
  const places = calls.flatMap(({ stop, times }, index) => {
    if (route === source.route && index === source.position) return [];
    const when = times ? ` (${showTime(times.departure)})` : "";
    return [option(`After ${titleOf(plan.stops[stop])}${when}`, { position: index + 1 })];
  });
  find("#move-place").replaceChildren(option("Where it fits best", {}), option("First", { position: 0 }), ...places);
  field("#move-place").disabled = route === undefined;
}

/** Counts the previews, so that a slow one does not cover a later one. */
let previews = 0;

/** @param {Source} source */
function preview(source) {
  const turn = ++previews;
  find("#move-preview").replaceChildren("Checking…");
  setTimeout(async () => {
    if (turn !== previews) return;
    const verdict = await tryMove(source, chosenTarget()).then(
      ({ before, judged }) => verdictOn(before, judged),
      (failure) => [messageOf(failure)],
    );
    if (turn === previews) find("#move-preview").replaceChildren(...verdict);
  }, SETTLING);
}

/** @param {Source} source @param {(target: Target) => void} onMove */
export function askWhere(source, onMove) {
  const plan = state.judged;
  if (!plan || !canEdit()) return;
  if (isLocked(source.route)) return announce("That route is locked. Unlock it first.");
  const stop = stopAt(plan, source);
  const partners = shipmentOf(plan, source).filter((it) => it !== stop).map((it) => `goes with ${titleOf(it)}`);
  find("#move-title").textContent = `Move ${titleOf(stop)}`;
  find("#move small").textContent = [...showWindows(stop), ...aboutOf(stop), ...partners].join(" · ");
  listRoutes(plan, source);
  listPlaces(plan, source);
  const dialog = dialogAt("#move");
  dialog.onchange = ({ target }) => {
    if (target === find("#move-route")) listPlaces(plan, source);
    preview(source);
  };
  dialog.onclose = () => {
    previews++;
    if (dialog.returnValue) onMove(chosenTarget());
  };
  dialog.returnValue = "";
  dialog.showModal();
  preview(source);
}
