// Starts a search, and follows it to its end, also after a reload.
import { find } from "../../writers/html/dom.js";
import { showNumber } from "../../writers/html/plan.js";
import { Refusal, ask, pause } from "./api.js";
import { showPlan } from "./board.js";
import { showMistake } from "./data.js";
import { add, writtenAs } from "./editing.js";
import { formOf } from "./input.js";
import { planFile, toursOf } from "./moves.js";
import { clearNotice, notify, report } from "./notice.js";
import { change, currentVersion, state } from "./state.js";
import { announce, verdictOn, withNamedFaults } from "./verdict.js";
/** @import { Editable, Tour } from "./moves.js" */
/** @import { Running } from "./state.js" */

/**
 * @typedef {object} Status
 * @property {"queued" | "running" | "done" | "stopped" | "failed"} state
 * @property {{seconds: number, fraction: number, cost: number | null} | null} progress
 */

/** The seconds between two looks at a search, and between two tries to reach a service that is away. */
const WAIT = { look: 0.4, away: 3 };

let isStarting = false;

/** The setting `fixed`, which names a route by its vehicle and its turn among that vehicle's. @param {Tour[]} tours */
function fixedOf(tours) {
  const copies = new Map();
  const names = tours.flatMap(({ vehicle, isLocked }) => {
    copies.set(vehicle, (copies.get(vehicle) ?? 0) + 1);
    return isLocked ? [`${vehicle}#${copies.get(vehicle)}`] : [];
  });
  return names.length ? Object.fromEntries(names.map((name) => [name, "all"])) : null;
}

/** @param {boolean} isAgain Whether it starts from the current plan, and keeps the locked routes. */
export async function solve(isAgain) {
  const { input } = state;
  if (!input || state.running || isStarting) return;
  isStarting = true;
  clearNotice();
  try {
    const earlier = isAgain ? currentVersion() : undefined;
    const now = isAgain ? state.now : "";
    const replan = earlier && now ? { now, initial: await writtenAs(earlier, "json") } : null;
    const from = { input, replan, tours: earlier?.tours ?? [] };
    const form = formOf(from, { time: Number(state.seconds) || null, fixed: fixedOf(from.tours) });
    if (earlier && !replan) form.set("initial", planFile(earlier.tours));
    const running = { id: (await ask("solves", form)).id, from, isAgain };
    change({ running, now, view: "plan" });
    find("#stop").focus();
    follow(running);
  } catch (failure) {
    report(failure);
    if (state.view === "data" && failure instanceof Refusal && failure.status === 400) await showMistake();
  } finally {
    isStarting = false;
  }
}

export function stop() {
  if (state.running) ask(`solves/${state.running.id}`, undefined, "DELETE").catch(report);
}

/** @param {Status} status */
function showProgress({ state: stage, progress }) {
  const bar = /** @type {HTMLProgressElement} */ (find("#running progress"));
  if (progress) bar.value = progress.fraction;
  else bar.removeAttribute("value");
  const searching = progress ? `Improving the routes · ${showNumber(Math.floor(progress.seconds))} s` : "Starting…";
  find("#running p").textContent = stage === "queued" ? "Waiting for the service’s other searches…" : searching;
}

/** @param {Running} running @returns {Promise<Editable>} */
const bestOf = async ({ id }) => withNamedFaults(await ask(`solves/${id}/plan?format=page`));

/** @param {Running} running @param {Editable} plan @param {Status} status */
function finish({ from, isAgain }, plan, status) {
  const before = state.judged;
  const again = from.replan ? `Replanned from ${from.replan.now}` : "Solved again";
  const label = `${isAgain ? again : "Planned the routes"}${status.state === "stopped" ? ", until stopped" : ""}`;
  const hadFocus = document.activeElement === find("#stop");
  add({ ...from, label, tours: toursOf(plan, from.tours) }, plan, { running: null });
  if (state.view !== "plan") return;
  announce(`${label}.`, isAgain && before ? verdictOn(before, plan) : []);
  if (!isAgain) announce(`${label}. To move a stop, drag it, or open its route and choose it.`);
  if (hadFocus) find("#verdict").focus();
}

/** @param {Running} running */
export async function follow(running) {
  /** @type {number | null | undefined} */
  let drawnCost;
  let wasAway = false;
  showProgress({ state: "running", progress: null });
  while (state.running === running) {
    try {
      /** @type {Status} */
      const status = await ask(`solves/${running.id}`);
      if (wasAway) clearNotice();
      wasAway = false;
      const isOver = status.state !== "queued" && status.state !== "running";
      const plan = isOver || (status.progress && status.progress.cost !== drawnCost) ? await bestOf(running) : null;
      if (state.running !== running) return;
      if (plan && isOver) return finish(running, plan, status);
      if (plan) showPlan(plan, toursOf(plan, running.from.tours));
      drawnCost = status.progress?.cost;
      showProgress(status);
    } catch (failure) {
      const status = failure instanceof Refusal ? failure.status : 500;
      const hasNoPlanYet = status === 409 && !String(failure).includes("stopped");
      if (status === 404) notify("The service no longer has that search, perhaps after a restart. Solve again.");
      else if (!hasNoPlanYet) report(failure);
      wasAway = status === 0 || status === 503;
      if (wasAway) await pause(WAIT.away);
      else if (!hasNoPlanYet) return change({ running: null, view: state.judged ? state.view : "data" });
    }
    await pause(WAIT.look);
  }
}
