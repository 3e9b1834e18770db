// The step before the plan: the stops and the vans as the service reads them, and what it finds wrong with them.
import { element, find } from "../../writers/html/dom.js";
import { showCount } from "../../writers/html/plan.js";
import { Refusal, ask } from "./api.js";
import { choosing } from "./columns.js";
import { button, enable, field, onPress } from "./controls.js";
import { Grid } from "./grid.js";
import { IGNORED, KINDS, formOf, typedTable } from "./input.js";
import { messageOf } from "./notice.js";
import { change, changeInput, state, undoInput } from "./state.js";
/** @import { Location } from "./api.js" */
/** @import { TableReading } from "./columns.js" */
/** @import { Remark } from "./grid.js" */
/** @import { Input, Kind, Row, Sheet } from "./input.js" */

/**
 * @typedef {Record<Kind, TableReading | null>} Tables
 * @typedef {Tables & {input: Input, remarks: Remark[]}} Reading
 */

/** The latest, which may be of an earlier input. @type {Reading | null} */
let reading = null;
/** The input that was last sent to be read. @type {Input | null} */
let asked = null;
let isWorthRetrying = false;
/** Our names for the columns, which a table that cannot be read does not bring. @type {Tables | null} */
let vocabulary = null;
/** The sheets that were last shown. @type {Record<Kind, Sheet | undefined>} */
const shown = { stops: undefined, vehicles: undefined };
/** The vans' table is to get the focus once it has been read. */
let wantsVans = false;

/** @param {Partial<Input>} news */
const amend = (news) => state.input && changeInput({ ...state.input, ...news });

/** @param {Kind} kind */
function gridOf(kind) {
  /** @param {Row[]} rows */
  const edit = (rows) => {
    // An edited table leaves its workbook, so the vans that were there must stand alone too.
    const vehicles = state.input?.vehicles ?? (shown.vehicles && typedTable("vans", shown.vehicles.rows)) ?? null;
    const name = kind === "stops" ? state.input?.stops.name : vehicles?.name;
    amend({ vehicles, [kind]: typedTable(name ?? kind, rows) });
  };
  return new Grid(kind, edit, (heading, ours) => {
    const choices = state.input?.choices;
    if (choices) amend({ choices: { ...choices, [kind]: choosing(choices[kind], heading, ours) } });
  });
}

const grids = { stops: gridOf("stops"), vehicles: gridOf("vehicles") };

/** @param {Input} input @returns {Promise<Reading>} */
async function read(input) {
  if (!input.stops.sheets.length) return { input, stops: null, vehicles: null, remarks: [] };
  try {
    if (!vocabulary) {
      const least = new FormData();
      least.set("problem", "id,x,y\ndepot,0,0");
      least.set("vehicles", "id,count\nvan,1");
      vocabulary = await ask("readings", least);
    }
    const { stops, vehicles, error, location, warnings, warning_locations } = await ask("readings", formOf({ input }));
    /** @type {(text: string, index: number) => Remark} */
    const warning = (text, index) => ({ text, isError: false, location: warning_locations[index] });
    const errors = error ? [{ text: error, isError: true, location }] : [];
    return { input, stops, vehicles, remarks: [...errors, ...warnings.map(warning)] };
  } catch (failure) {
    // Only a verdict on the input itself lasts. Anything else is worth another try.
    if (!(failure instanceof Refusal && [400, 413].includes(failure.status))) isWorthRetrying = true;
    const location = (failure instanceof Refusal && failure.location) || null;
    return { input, stops: null, vehicles: null, remarks: [{ text: messageOf(failure), isError: true, location }] };
  }
}

/** The sheet that is read as a table, or else the likeliest. @param {Reading} read @param {Kind} kind */
function sheetOf(read, kind) {
  const { input, [kind]: table, remarks } = read;
  const sheets = (input[kind] ?? input.stops).sheets;
  const called = sheets.find(({ name }) => (table ? name === table.name : name.toLowerCase().endsWith(`[${kind}]`)));
  if (called || !input[kind]) return called;
  return sheets.find(({ name }) => name === remarks[0]?.location?.source && !name.endsWith("[vehicles]")) ?? sheets[0];
}

/** @param {Location | null} location */
const kindAt = (location) => KINDS.find((kind) => location && shown[kind]?.name === location.source);

/** What a column can be read as. A load with a unit, such as `demand_kg`, may be matched in the other table. */
function namesFor(/** @type {Reading} */ read, /** @type {Kind} */ kind) {
  const known = KINDS.flatMap((it) => read[it]?.columns ?? []).filter((column) => column.known);
  const units = known.flatMap(({ read_as }) => read_as.match(/^(?:demand|pickup|capacity)(_(?!from).+)/)?.[1] ?? []);
  const loads = kind === "stops" ? ["demand", "pickup"] : ["capacity"];
  const withUnits = loads.flatMap((load) => units.map((unit) => load + unit));
  const chosen = read.input.choices[kind].map(([, ours]) => ours).filter((ours) => ours !== IGNORED);
  return [...new Set([...(vocabulary?.[kind]?.known_columns ?? []), ...withUnits, ...chosen])].sort();
}

/** @param {Reading} read @param {Kind} kind */
function showTable(read, kind) {
  const { input, [kind]: table, remarks } = read;
  const sheet = shown[kind];
  const caption = find(`#${kind} h2 small`);
  if (!sheet) {
    caption.textContent = input[kind]?.name ?? "as many as it takes, with any load and no shift";
    return grids[kind].show(null);
  }
  const fullest = sheet.rows.slice(0, 20).reduce((best, row) => (row.cells.length > best.cells.length ? row : best));
  const header = sheet.rows.find(({ row }) => row === table?.header_row) ?? fullest;
  caption.textContent = `${sheet.name} · ${showCount(table?.rows ?? sheet.rows.length - 1, "row")}`;
  const own = remarks.filter(({ location }) => kindAt(location) === kind);
  const choices = new Map(input.choices[kind]);
  grids[kind].show({ rows: sheet.rows, header, reading: table, names: namesFor(read, kind), choices, remarks: own });
}

/** @param {Remark} remark */
function remarkItem({ text, isError, location }) {
  const item = element("li", isError ? "error" : "", element("span", "", text));
  const kind = kindAt(location);
  if (kind && location) item.append(button(`Go to row ${location.row}`, () => grids[kind].goTo(location)));
  return item;
}

/** @param {Reading} read */
function showReading(read) {
  const { input, remarks } = read;
  for (const kind of KINDS) shown[kind] = sheetOf(read, kind);
  for (const kind of KINDS) showTable(read, kind);
  find("#remarks").replaceChildren(...remarks.map(remarkItem));
  const error = remarks.find(({ isError }) => isError);
  const kind = kindAt(error?.location ?? null);
  if (kind && error?.location && !find(`#${kind} .grid`).contains(document.activeElement)) {
    grids[kind].turnTo(error.location.row);
  }
  const guesses = KINDS.flatMap((it) => read[it]?.columns ?? []).filter((column) => column.guess).length;
  const doubts = Object.entries({ "guessed column": guesses, warning: remarks.length }).filter(([, count]) => count);
  const ready = ["Ready to plan", ...doubts.map(([noun, count]) => showCount(count, noun))].join(" · ");
  Object.assign(find("#readiness"), { textContent: error ? "Mend this first" : ready, className: error ? "bad" : "" });
  const isTable = input.stops.sheets.length > 0;
  find("#vehicles").hidden = !isTable;
  /** @type {HTMLElement} */ (find("#depot").parentElement).hidden = !isTable;
  find("#set-vans").hidden = Boolean(shown.vehicles);
  find("#drop-vans").hidden = !input.vehicles;
}

/** A first row of vans, with a column for each thing that the stops ask of them. */
function setVans() {
  const read = reading?.stops?.columns.filter(({ known }) => known).map((column) => column.read_as) ?? [];
  const loads = read.filter((name) => /^(demand|pickup)(?!_from)/.test(name));
  const capacities = new Set(loads.map((name) => name.replace(/^[a-z]+/, "capacity")));
  const headings = ["id", "count", ...capacities, "earliest", "latest", ...read.filter((name) => name === "skills")];
  amend({ vehicles: typedTable("vans", [{ row: 1, cells: headings }, { row: 2, cells: ["van", "unlimited"] }]) });
  wantsVans = true;
}

/** @param {Input} input */
function showFurtherFiles(input) {
  const removers = /** @type {const} */ (["matrix", "config"]).flatMap((role) => {
    const name = input[role]?.name;
    return name ? [button(`Remove ${name}`, () => amend({ [role]: null }))] : [];
  });
  find("#further .row").replaceChildren(...removers);
}

/** Has the input read, unless it has been. @param {Input} input */
export async function showData(input) {
  find("#updating").hidden = !state.judged;
  enable("#undo-edit", state.earlierInputs.length > 0);
  for (const selector of ["#solve", "#update"]) enable(selector, !state.running);
  if (asked === input && !isWorthRetrying) return;
  isWorthRetrying = false;
  asked = input;
  if (document.activeElement !== find("#depot")) field("#depot").value = input.depot;
  field("#seconds").value = state.seconds;
  showFurtherFiles(input);
  find("#data").ariaBusy = "true";
  const fresh = await read(input);
  if (asked !== input) return;
  find("#data").ariaBusy = "false";
  reading = fresh;
  showReading(fresh);
  if (wantsVans) grids.vehicles.goTo({ row: 2, column: "count" });
  wantsVans = false;
}

/** Has the input read anew, and shows the user why it cannot be solved. */
export async function showMistake() {
  asked = null;
  if (state.input) await showData(state.input);
  const location = reading?.remarks.find(({ isError }) => isError)?.location ?? null;
  const kind = kindAt(location);
  if (kind && location) grids[kind].goTo(location);
}

export function watchData() {
  find("#depot").addEventListener("change", () => amend({ depot: field("#depot").value.trim() }));
  find("#seconds").addEventListener("change", () => change({ seconds: field("#seconds").value }));
  onPress("#undo-edit", undoInput);
  onPress("#set-vans", setVans);
  onPress("#drop-vans", () => {
    if (state.input) amend({ vehicles: null, choices: { ...state.input.choices, vehicles: [] } });
  });
}
