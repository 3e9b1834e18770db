// Puts the page together.
import { find } from "./dom.js";
import { RouteMap } from "./map.js";
import { plan, setPlan } from "./plan.js";
import { sheetOf } from "./sheet.js";
import { showCosts, showHeader, showLeftOut, showSearch } from "./summary.js";
import { showTimeline } from "./timeline.js";
/** @import { Route } from "./plan.js" */

/** @param {Route | null} route */
function choose(route) {
  openSheet(route);
  routeMap?.highlight(route);
}

setPlan(JSON.parse(find("#plan").textContent ?? ""));
showHeader();
showCosts();
showSearch();
showLeftOut((stop) => routeMap?.goTo(stop));
find("#map").hidden = !plan.stops.some((stop) => stop.at);
const routeMap = find("#map").hidden ? null : new RouteMap(choose);
const openSheet = showTimeline(choose, sheetOf);

// The sheets are a row for every stop, so they are built only when they are printed.
addEventListener("beforeprint", () => find("#sheets").replaceChildren(...plan.routes.map(sheetOf)));
find("#print").addEventListener("click", () => print());
