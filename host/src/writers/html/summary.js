// The plan in figures and words: the header, stops left out, costs and the search.
import { drawing, element, find } from "./dom.js";
import { hoursOf, period, plan, servedBy, showCount, showDate, showDistance } from "./plan.js";
import { showDuration, showNumber, titleOf } from "./plan.js";
/** @import { LeftOut, Route, Stop, Visit } from "./plan.js" */

/** @param {(route: Route) => number} measure */
const total = (measure) => plan.routes.reduce((sum, route) => sum + measure(route), 0);

/** What the visits to one stop have in common. @param {Visit} visit */
const keyOf = ({ stop, amount }) => (amount === undefined ? stop : plan.stops[stop].id);

function statusOf() {
  const missed = plan.leftOut.filter((stop) => stop.required).length;
  if (plan.faults.length) return { bad: true, words: showCount(plan.faults.length, "broken rule") };
  if (missed) return { bad: true, words: `${showCount(missed, "stop")} left out` };
  return { bad: false, words: `Every ${plan.leftOut.length ? "required " : ""}stop is served` };
}

export function showHeader() {
  document.title = `${plan.name} · Myrmex`;
  find("#name").textContent = [plan.name, period && showDate(period[0])].filter(Boolean).join(" · ");
  const { bad, words } = statusOf();
  Object.assign(find("#status"), { textContent: words, className: bad ? "bad" : "" });
  const distance = total((route) => route.distance);
  const worked = total((route) => hoursOf(route)?.reduce((start, end) => end - start) ?? 0);
  const figures = {
    Cost: showNumber(plan.cost),
    Vehicles: showNumber(plan.routes.length),
    Stops: showNumber(new Set(plan.routes.flatMap(servedBy).map(keyOf)).size),
    Distance: distance > 0 ? showDistance(distance) : "",
    "Time on duty": period ? showDuration(worked) : "",
  };
  find("#figures").replaceChildren();
  for (const [name, value] of Object.entries(figures)) {
    if (value) find("#figures").append(element("div", "", element("dt", "", name), element("dd", "", value)));
  }
  find("#notes").textContent = plan.notes.map((note) => `${note[0].toUpperCase()}${note.slice(1)}.`).join(" ");
  find("#faults").hidden = !plan.faults.length;
  find("#faults ul").replaceChildren();
  for (const fault of plan.faults) find("#faults ul").append(element("li", "", fault));
}

/** @param {LeftOut} leftOut @param {(stop: Stop) => void} onChoose */
export function leftOutItem({ stop, amount, required, impossible, plugin, reason }, onChoose) {
  const button = element("button", required ? "" : "optional", titleOf(plan.stops[stop]));
  button.addEventListener("click", () => onChoose(plan.stops[stop]));
  const share = amount !== null && `an amount of ${showNumber(amount)}`;
  const remarks = [share, plugin, !required && "optional", impossible && "no vehicle can serve it"].filter(Boolean);
  return element("li", "", button, element("small", "", remarks.join(" · ")), element("p", "", reason));
}

/** @param {(stop: Stop) => void} onChoose */
export function showLeftOut(onChoose) {
  find("#left-out").hidden = !plan.leftOut.length;
  const list = find("#left-out ul");
  for (const leftOut of plan.leftOut) list.append(leftOutItem(leftOut, onChoose));
}

export function showCosts() {
  const largest = Math.max(...plan.costs.map(([, cost]) => Math.abs(cost)));
  find("#costs").replaceChildren(find("#costs h2"));
  for (const [source, cost] of plan.costs) {
    const share = element("i", "");
    share.style.width = `${(100 * Math.abs(cost)) / largest || 0}%`;
    const amount = element("b", "", showNumber(cost));
    find("#costs").append(element("div", "cost", element("span", "", source), share, amount));
  }
}

export function showSearch() {
  const { progress } = plan;
  find("#search").hidden = !progress.length;
  if (!progress.length) return;
  const [seconds, last] = progress[progress.length - 1];
  const costs = progress.map(([, cost]) => cost);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const perCost = 85 / (high - low || 1);
  const steps = progress.map(([time, cost]) => [(100 * time) / seconds || 0, 85 - (cost - low) * perCost]);
  const curve = `M0 ${steps[0][1]}${steps.map(([x, y]) => `H${x}V${y}`).join("")}H100`;
  const caption = `Best cost from ${showNumber(costs[0])} to ${showNumber(last)} in ${showNumber(seconds)} s`;
  const chart = drawing(100, 100, { under: `${curve}V100H0z`, curve });
  find("#search").replaceChildren(find("#search h2"), chart, element("small", "", caption));
}
