// All that the user has done, which is kept in IndexedDB so that a reload loses nothing.
import { notify } from "./notice.js";
/** @import { Input } from "./input.js" */
/** @import { Editable, Tour } from "./moves.js" */

/**
 * @typedef {object} Replan What has happened by a time of day, which no later change may undo.
 * @property {string} now
 * @property {Blob} initial The plan that was being driven.
 *
 * @typedef {object} Version The plan after one solve, move or lock. It is never changed.
 * @property {string} label What was done to get it.
 * @property {Input} input What it is a plan of.
 * @property {Replan | null} replan
 * @property {Tour[]} tours
 *
 * @typedef {object} Running A solve that is under way.
 * @property {string} id
 * @property {Omit<Version, "label">} from Its input, and the locked tours.
 * @property {boolean} isAgain It starts from the current plan.
 *
 * @typedef {object} State
 * @property {"data" | "plan"} view
 * @property {Input | null} input
 * @property {Input[]} earlierInputs For undoing edits; the latest is last.
 * @property {string} now The time to replan from, or empty.
 * @property {string} seconds How long a search takes; empty leaves that to the service.
 * @property {Version[]} versions The oldest is first.
 * @property {number} current An index into the versions. Those after it have been undone.
 * @property {Editable | null} judged The current version with its times and costs.
 * @property {Running | null} running
 */

/** @returns {State} */
export const blank = () => ({
  view: "data",
  input: null,
  earlierInputs: [],
  now: "",
  seconds: "",
  versions: [],
  current: -1,
  judged: null,
  running: null,
});

export const state = blank();

/** @returns {Version | undefined} */
export const currentVersion = () => state.versions[state.current];

/** The database's number goes up when the state changes its shape. */
const [DATABASE, SHAPE, STORE, KEY] = ["myrmex planner", 1, "work", "state"];

/** @type {IDBDatabase | undefined} */
let database;
let redraw = () => {};

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const resultOf = (request) =>
  new Promise((done, fail) => {
    request.onsuccess = () => done(request.result);
    request.onerror = () => fail(request.error);
  });

const warnOfLoss = () => notify("This browser cannot store your work, so a reload would lose it.");

/** @param {() => void} onChange Draws the state, now and after each change. */
export async function restore(onChange) {
  try {
    const opening = indexedDB.open(DATABASE, SHAPE);
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    database = await resultOf(opening);
    Object.assign(state, await resultOf(database.transaction(STORE).objectStore(STORE).get(KEY)));
  } catch {
    warnOfLoss();
  }
  redraw = onChange;
  redraw();
}

/** The state is one record, so versions that share an input still do after a reload. @param {Partial<State>} news */
export function change(news) {
  Object.assign(state, news);
  if (database) {
    const writing = database.transaction(STORE, "readwrite");
    writing.onabort = warnOfLoss;
    writing.objectStore(STORE).put(state, KEY);
    writing.commit();
  }
  redraw();
}

const MOST_EARLIER_INPUTS = 30;

/** @param {Input} input */
export function changeInput(input) {
  const earlierInputs = [...state.earlierInputs, state.input ?? []].flat().slice(-MOST_EARLIER_INPUTS);
  change({ input, earlierInputs, view: "data" });
}

export const undoInput = () =>
  change({ input: state.earlierInputs.at(-1) ?? state.input, earlierInputs: state.earlierInputs.slice(0, -1) });
