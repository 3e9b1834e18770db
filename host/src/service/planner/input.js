// The problem as the user has given it, and the request that carries it. An input is replaced, and never changed.
/** @import { Replan } from "./state.js" */

/**
 * @typedef {{name: string, bytes: ArrayBuffer}} Upload
 * @typedef {{row: number, cells: string[]}} Row It has its number in the spreadsheet.
 * @typedef {{name: string, rows: Row[]}} Sheet
 * @typedef {"stops" | "vehicles"} Kind
 *
 * @typedef {object} Table
 * @property {string} name
 * @property {Upload | null} file Null once a cell has been edited: the table is then its one sheet.
 * @property {Sheet[]} sheets None if the file is no table.
 *
 * @typedef {object} Input
 * @property {Table} stops
 * @property {Table | null} vehicles Without it, the vans are those in the stops' workbook, or as many as it takes.
 * @property {Record<Kind, [string, string][]>} choices Their heading, and our name for it or `IGNORED`.
 * @property {string} depot
 * @property {Upload | null} matrix
 * @property {Upload | null} config
 */

export const IGNORED = "ignore";

/** @type {Kind[]} */
export const KINDS = ["stops", "vehicles"];

/** A table that is edited here. @param {string} name @param {Row[]} rows @returns {Table} */
export function typedTable(name, rows) {
  const plain = name.replace(/(\.\w+)?(\[.*\])?$/, ".csv");
  return { name: plain, file: null, sheets: [{ name: plain, rows }] };
}

/** Empty lines keep each row at its number, which messages go by. @param {Row[]} rows */
function csvOf(rows) {
  /** @type {string[]} */
  const lines = [];
  /** @param {string} cell */
  const quoted = (cell) => `"${cell.replaceAll('"', '""').replace(/\r?\n|\r/g, " ")}"`;
  for (const { row, cells } of rows) lines[row - 1] = cells.map(quoted).join(",");
  return `\ufeff${lines.join("\n")}\n`;
}

/** @param {Upload} upload */
export const fileOf = ({ name, bytes }) => new File([bytes], name);

/** @param {Table} table */
const contentOf = ({ name, file, sheets }) => (file ? fileOf(file) : new File([csvOf(sheets[0].rows)], name));

/** The setting `columns` of one table. @param {[string, string][]} choices */
function columnsOf(choices) {
  const named = choices.filter(([, ours]) => ours !== IGNORED).map(([theirs, ours]) => [ours, theirs]);
  const ignored = choices.filter(([, ours]) => ours === IGNORED).map(([theirs]) => theirs);
  return { ...Object.fromEntries(named), [IGNORED]: ignored };
}

/**
 * @param {{input: Input, replan?: Replan | null}} problem
 * @param {Record<string, unknown>} settings
 */
export function formOf({ input, replan }, settings = {}) {
  const form = new FormData();
  form.set("problem", contentOf(input.stops));
  if (input.vehicles) form.set("vehicles", contentOf(input.vehicles));
  if (input.matrix) form.set("matrix", fileOf(input.matrix));
  if (input.config) form.set("config", fileOf(input.config));
  if (replan) form.set("initial", replan.initial, "earlier plan");
  const chosen = KINDS.filter((kind) => input.choices[kind].length);
  const columns = chosen.length ? Object.fromEntries(chosen.map((it) => [it, columnsOf(input.choices[it])])) : null;
  form.set("settings", JSON.stringify({ columns, depot: input.depot || null, now: replan?.now, ...settings }));
  return form;
}
