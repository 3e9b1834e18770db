// What the pointer learns about a stop, on the map and on the timeline.
import { element, find } from "./dom.js";
import { showLoad, showTime, showValues, showWait, showWindows, titleOf } from "./plan.js";
/** @import { Route, Stop, Visit } from "./plan.js" */

/** @param {Route} route @param {Visit} visit */
export function visitLines(route, visit) {
  const { times, load } = visit;
  const waited = times && showWait(times) ? `, after waiting ${showWait(times)}` : "";
  return [
    times ? `${route.vehicle}: ${showTime(times.start)}–${showTime(times.departure)}${waited}` : route.vehicle,
    load.length ? `Leaves with ${showLoad(visit)}` : "",
    ...showValues(visit).map(([heading, text]) => text && `${heading}: ${text}`),
  ];
}

/** @param {MouseEvent} event @param {Stop} stop @param {string[]} lines */
export function showTip(event, stop, lines) {
  const tip = find("#tip");
  const windows = showWindows(stop).map((open) => `Window ${open}`);
  const about = [stop.address ?? "", stop.phone ?? "", stop.notes ?? "", ...stop.details];
  const all = [stop.station ? "Station" : "", stop.name && stop.id, ...about, ...windows, ...lines];
  tip.replaceChildren(element("b", "", titleOf(stop)), ...all.filter(Boolean).map((line) => element("span", "", line)));
  tip.hidden = false;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - 290))}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
}

export function hideTip() {
  find("#tip").hidden = true;
}
