// Puts the planner together, and shows whatever the state holds.
import { find } from "../../writers/html/dom.js";
import { board, findStop, showPlan } from "./board.js";
import { enable, field, onPress } from "./controls.js";
import { showData, watchData } from "./data.js";
import { offerDownloads } from "./downloads.js";
import { allowDragging } from "./drag.js";
import { travel } from "./editing.js";
import { acceptFiles } from "./files.js";
import { follow, solve, stop } from "./solving.js";
import { blank, change, currentVersion, restore, state } from "./state.js";
import { announce } from "./verdict.js";

/** Both steps have a field for the time to replan from. */
const nowFields = /** @type {NodeListOf<HTMLInputElement>} */ (document.querySelectorAll(".now"));

/** @param {boolean} wasHidden */
function showBoard(wasHidden) {
  const { judged, running, current, versions } = state;
  const version = currentVersion();
  find("#running").hidden = !running;
  find("#tools").hidden = find("#verdict").hidden = Boolean(running);
  enable("#undo", current > 0);
  enable("#redo", current < versions.length - 1);
  find("#again").textContent = version?.tours.some((tour) => tour.isLocked) ? "Solve the rest again" : "Solve again";
  find("#stale").hidden = Boolean(running) || !version || version.input === state.input;
  const [plan, tours] = running && board.plan ? [board.plan, board.tours] : [judged, version?.tours];
  if (!plan || !tours) find("#board").classList.add("empty");
  else if (wasHidden || plan !== board.plan || tours !== board.tours) showPlan(plan, tours);
  if (wasHidden && version) announce(`${version.label}.`);
}

function show() {
  const { input, view } = state;
  const wasHidden = find("#board").hidden;
  find("#welcome").hidden = Boolean(input);
  find("#start-over").hidden = !input;
  find("#data").hidden = !input || view !== "data";
  find("#board").hidden = view !== "plan";
  field("#to-plan").disabled = !state.judged && !state.running;
  find("#to-data").ariaCurrent = view === "data" ? "step" : null;
  find("#to-plan").ariaCurrent = view === "plan" ? "step" : null;
  for (const now of nowFields) if (now !== document.activeElement) now.value = state.now;
  if (view === "plan") showBoard(Boolean(wasHidden));
  else if (input) showData(input);
}

function startOver() {
  if (!confirm("Remove the stops, the vans and the plan from this browser?")) return;
  stop();
  board.plan = null;
  change(blank());
  find("#example").focus();
}

/** @param {KeyboardEvent} event */
function onShortcut(event) {
  const isTyping = event.target instanceof HTMLInputElement && event.target.value !== "";
  if (state.view !== "plan" || isTyping || document.querySelector("dialog[open]")) return;
  const key = event.key.toLowerCase();
  const isCommand = event.ctrlKey || event.metaKey;
  if (key === "/") field("#find").select();
  else if (isCommand && key === "z") travel(event.shiftKey ? 1 : -1);
  else if (isCommand && key === "y") travel(1);
  else return;
  event.preventDefault();
}

onPress("#to-data", () => change({ view: "data" }));
onPress("#to-plan", () => change({ view: "plan" }));
onPress("#start-over", startOver);
onPress("#solve", () => solve(false));
onPress("#update", () => solve(true));
onPress("#again", () => solve(true));
onPress("#stop", stop);
onPress("#undo", () => travel(-1));
onPress("#redo", () => travel(1));
find("#find").addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  // The stop that gets the focus must not get the key too.
  event.preventDefault();
  findStop();
});
for (const now of nowFields) now.addEventListener("change", () => change({ now: now.value.trim() }));
addEventListener("keydown", onShortcut);
acceptFiles();
watchData();
allowDragging();
offerDownloads();
await restore(show);
if (state.running) follow(state.running);
