// What a change costs, and which rules it breaks or mends.
import { element, find } from "../../writers/html/dom.js";
import { nameOf, showCount, showDistance, showNumber } from "../../writers/html/plan.js";
/** @import { Editable } from "./moves.js" */

/** The broken rules that a verdict spells out. The plan's own list has them all. */
const MOST_FAULTS = 3;

/** The service numbers the routes in its messages, and the page calls them by their vans. @param {Editable} plan */
export function withNamedFaults(plan) {
  const names = new Map(plan.routes.map((route) => [`route ${route.number}`, nameOf(route)]));
  return { ...plan, faults: plan.faults.map((fault) => fault.replace(/^route \d+/, (it) => names.get(it) ?? it)) };
}

/** @param {Editable} plan With named faults. @param {number} route */
export const isBroken = (plan, route) => plan.faults.some((it) => it.startsWith(`${nameOf(plan.routes[route])}: `));

/** @param {Editable} before @param {Editable} after */
export const newFaults = (before, after) => after.faults.filter((fault) => !before.faults.includes(fault));

/** @param {number} change @param {(size: number) => string} show */
const signed = (change, show) => `${change < 0 && show(-change) !== show(0) ? "−" : "+"}${show(Math.abs(change))}`;

/** @param {Editable} plan */
const distanceOf = (plan) => plan.routes.reduce((sum, route) => sum + route.distance, 0);

/** @param {Editable} plan */
const missedIn = (plan) => plan.leftOut.filter((stop) => stop.required).length;

/** @param {Editable} before @param {Editable} after */
export function verdictOn(before, after) {
  const change = after.cost - before.cost;
  const figures = [`Cost ${signed(change, showNumber)}`];
  const [was, is] = [before, after].map(distanceOf);
  if (was || is) figures.push(signed(is - was, showDistance));
  const faults = newFaults(before, after);
  const missed = missedIn(after) - missedIn(before);
  const bad = faults.slice(0, MOST_FAULTS).map((fault) => `Breaks a rule: ${fault}`);
  if (faults.length > MOST_FAULTS) bad.push(`and ${faults.length - MOST_FAULTS} more`);
  if (missed > 0) bad.push(`Leaves out ${showCount(missed, "required stop")}`);
  const mended = before.faults.length - after.faults.length;
  const harmless = after.faults.length ? "Breaks no further rule" : "Breaks no rule";
  const good = mended > 0 ? `Mends ${showCount(mended, "broken rule")}` : harmless;
  const words = bad.length ? bad.map((text) => element("span", "bad", text)) : [element("span", "good", good)];
  return [element("b", "", figures.join(" · ")), ...words];
}

/** Fills the line above the map. @param {string} what @param {Node[]} verdict */
export function announce(what, verdict = []) {
  find("#verdict").replaceChildren(element("span", "", what), ...verdict);
}
