// The head of a column: how it is read, and the menu that corrects that.
import { element } from "../../writers/html/dom.js";
import { IGNORED } from "./input.js";

/**
 * @typedef {object} ColumnReading
 * @property {string} heading
 * @property {string} read_as
 * @property {boolean} known
 * @property {boolean} used
 * @property {boolean} guess
 *
 * @typedef {object} TableReading
 * @property {string} name
 * @property {number} header_row
 * @property {number} rows
 * @property {ColumnReading[]} columns
 * @property {string[]} known_columns
 */

/** A name can stand for only one column. @param {[string, string][]} choices @returns {[string, string][]} */
export function choosing(choices, /** @type {string} */ heading, /** @type {string} */ ours) {
  const others = choices.filter(([theirs, name]) => theirs !== heading && (name !== ours || name === IGNORED));
  return ours ? [...others, [heading, ours]] : others;
}

/** A class, and the words under the menu. @param {ColumnReading | undefined} column @param {string} chosen */
function standingOf(column, chosen) {
  if (chosen) return [chosen === IGNORED ? "unused" : "", "your choice"];
  if (column?.guess) return ["guessed", "a guess: check it"];
  if (column?.known) return ["", ""];
  return column?.used ? ["", "read by a rule"] : ["unused", "no rule reads it"];
}

/**
 * @param {object} head
 * @param {string} head.heading
 * @param {ColumnReading | undefined} head.column Unknown while the table cannot be read.
 * @param {string} head.chosen Our name that the user has given it, if any.
 * @param {string[]} head.names All that it can be given.
 * @param {string} head.key
 * @param {(ours: string) => void} onChoose
 */
export function columnHead({ heading, column, chosen, names, key }, onChoose) {
  if (!heading) return element("th", "");
  const automatic = chosen ? "(automatic)" : column?.known ? column.read_as : "(own column)";
  const menu = element("select", "", new Option(automatic, ""), new Option("(ignore)", IGNORED));
  menu.append(...names.map((name) => new Option(name)));
  menu.value = chosen;
  menu.ariaLabel = `Read ${heading} as`;
  menu.dataset.key = key;
  menu.addEventListener("change", () => onChoose(menu.value));
  const [standing, words] = standingOf(column, chosen);
  const head = element("th", standing, element("b", "", heading), menu, element("small", "", words));
  head.scope = "col";
  return head;
}
