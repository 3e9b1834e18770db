// A table's cells, a page at a time, to be looked over and mended. Errors and warnings stand under their rows.
import { element, find } from "../../writers/html/dom.js";
import { showNumber } from "../../writers/html/plan.js";
import { columnHead } from "./columns.js";
import { button, focusOn, keepingFocus } from "./controls.js";
/** @import { Location } from "./api.js" */
/** @import { TableReading } from "./columns.js" */
/** @import { Kind, Row } from "./input.js" */

/**
 * @typedef {{text: string, isError: boolean, location: Location | null}} Remark
 *
 * @typedef {object} Content
 * @property {Row[]} rows With the headings, and any titles above them.
 * @property {Row} header
 * @property {TableReading | null} reading
 * @property {string[]} names Ours, for its columns.
 * @property {Map<string, string>} choices By heading.
 * @property {Remark[]} remarks Those about its rows.
 */

const ROWS_A_PAGE = 10;

/** The least and the most characters that a column has room for. */
const WIDTH = { least: 6, most: 24 };

/** @param {string[]} cells @param {number} column @param {string} text */
const withCell = (cells, column, text) =>
  Array.from({ length: Math.max(cells.length, column + 1) }, (_, at) => (at === column ? text : (cells[at] ?? "")));

/** All that is drawn of a table besides its cells. @param {Content} content */
function gistOf({ header, reading, names, choices, remarks }) {
  const columns = reading?.columns.map(({ read_as, known, used, guess }) => [read_as, known, used, guess]);
  return JSON.stringify([header, columns, names, [...choices], remarks]);
}

export class Grid {
  page = 0;
  /** A cell loses the focus when it is replaced, which does not end the typing in it. */
  isDrawing = false;
  /** @type {Content} */
  content = { rows: [], header: { row: 0, cells: [] }, reading: null, names: [], choices: new Map(), remarks: [] };

  /**
   * @param {Kind} kind
   * @param {(rows: Row[]) => void} onEdit
   * @param {(heading: string, ours: string) => void} onChoose
   */
  constructor(kind, onEdit, onChoose) {
    this.kind = kind;
    this.onEdit = onEdit;
    this.onChoose = onChoose;
    this.box = find(`#${kind} .grid`);
  }

  /** @param {Content | null} content */
  show(content) {
    this.box.hidden = !content;
    if (!content) return;
    // Drawing anew would close a menu or lose a click, so an edit that changes only its own cell draws nothing.
    const isSame = content.rows === this.content.rows && gistOf(content) === gistOf(this.content);
    this.content = content;
    if (!isSame) this.#draw();
  }

  /** Turns to the page of a row. @param {number} number */
  turnTo(number) {
    this.page = Math.floor(Math.max(this.#body().findIndex(({ row }) => row >= number), 0) / ROWS_A_PAGE);
    this.#draw();
  }

  /** @param {{row: number, column: string | null}} place */
  goTo({ row, column }) {
    this.turnTo(row);
    const index = Math.max(this.#columnOf(column), 0);
    focusOn(this.#key(row, index))?.scrollIntoView({ block: "center", inline: "center" });
  }

  #body() {
    return this.content.rows.filter(({ row }) => row > this.content.header.row);
  }

  /** @param {(string | number)[]} parts */
  #key(...parts) {
    return [this.kind, ...parts].join(" ");
  }

  /** Messages name a column by its heading, and plugins by our name for it. @param {string | null} name */
  #columnOf(name) {
    const { header, reading } = this.content;
    const renamed = reading?.columns.find((column) => column.read_as === name)?.heading;
    const exact = header.cells.indexOf(name ?? "\0");
    return exact >= 0 ? exact : header.cells.indexOf(renamed ?? "\0");
  }

  #draw() {
    const body = this.#body();
    this.page = Math.max(Math.min(this.page, Math.ceil(body.length / ROWS_A_PAGE) - 1), 0);
    const shown = body.slice(this.page * ROWS_A_PAGE, (this.page + 1) * ROWS_A_PAGE);
    const width = Math.max(...[this.content.header, ...shown].map(({ cells }) => cells.length));
    const columns = Array.from({ length: width }, (_, column) => column);
    const head = element("tr", "", element("th", "", "Row"), ...columns.map((it) => this.#head(it)), element("td", ""));
    const rows = shown.flatMap((row) => [this.#row(row, columns), ...this.#remarks(row, width)]);
    const top = element("thead", "", head, ...this.#remarks(this.content.header, width));
    const scroller = element("div", "scroller", element("table", "", top, element("tbody", "", ...rows)));
    const scrolled = this.box.firstElementChild?.scrollLeft ?? 0;
    // A reading may come while the next cell is being typed in.
    const typing = document.activeElement;
    keepingFocus(() => {
      this.isDrawing = true;
      this.box.replaceChildren(scroller, this.#foot(body.length));
      this.isDrawing = false;
    });
    scroller.scrollLeft = scrolled;
    const now = document.activeElement;
    if (typing instanceof HTMLInputElement && now instanceof HTMLInputElement && now !== typing) {
      if (typing.value !== typing.defaultValue) now.value = typing.value;
      now.setSelectionRange(typing.selectionStart, typing.selectionEnd);
    }
  }

  /** @param {number} index */
  #head(index) {
    const { header, reading, choices, names } = this.content;
    const heading = header.cells[index] ?? "";
    const column = reading?.columns.find((found) => found.heading === heading);
    const head = { heading, column, chosen: choices.get(heading) ?? "", names, key: this.#key(header.row, index) };
    return columnHead(head, (ours) => this.onChoose(heading, ours));
  }

  /** @param {Row} row @param {number[]} columns */
  #row({ row, cells }, columns) {
    const error = this.content.remarks.find(({ isError, location }) => isError && location?.row === row);
    const faulty = error ? this.#columnOf(error.location?.column ?? null) : -1;
    const inputs = columns.map((column) => this.#cell(row, column, cells[column] ?? ""));
    if (inputs[faulty]) inputs[faulty].ariaInvalid = "true";
    const remove = button("×", () => this.#removeRow(row), this.#key(row, "remove"));
    remove.ariaLabel = `Remove row ${row}`;
    const number = Object.assign(element("th", "", String(row)), { scope: "row" });
    return element("tr", error ? "faulty" : "", number, ...[...inputs, remove].map((it) => element("td", "", it)));
  }

  /** @param {number} row @param {number} column @param {string} text */
  #cell(row, column, text) {
    const input = element("input", "");
    input.defaultValue = text;
    input.size = Math.min(Math.max(text.length, WIDTH.least), WIDTH.most);
    input.ariaLabel = `${this.content.header.cells[column] || `Column ${column + 1}`}, row ${row}`;
    input.dataset.key = this.#key(row, column);
    const commit = () => {
      if (this.isDrawing || input.value === input.defaultValue) return;
      input.defaultValue = input.value;
      /** @param {Row} it */
      const edited = (it) => (it.row === row ? { row, cells: withCell(it.cells, column, input.value) } : it);
      this.content.rows = this.content.rows.map(edited);
      this.onEdit(this.content.rows);
    };
    input.addEventListener("blur", commit);
    input.addEventListener("keydown", (event) => {
      if (event.key === "Enter") commit();
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      const body = this.#body();
      const next = step && body[body.findIndex((it) => it.row === row) + step];
      if (!next) return;
      event.preventDefault();
      commit();
      this.turnTo(next.row);
      focusOn(this.#key(next.row, column));
    });
    return input;
  }

  /** @param {Row} row @param {number} width */
  #remarks({ row }, width) {
    return this.content.remarks
      .filter(({ location }) => location?.row === row)
      .map(({ text, isError }) => {
        const cell = element("td", "", element("p", "", text.replace(/^.*?, row \d+(: |, )/, "")));
        cell.colSpan = width + 2;
        return element("tr", isError ? "remark error" : "remark", cell);
      });
  }

  /** @param {Row[]} rows */
  #edit(rows) {
    this.content.rows = rows;
    this.onEdit(rows);
    this.#draw();
  }

  /** @param {number} row */
  #removeRow(row) {
    this.#edit(this.content.rows.filter((it) => it.row !== row));
    const next = this.#body().find((it) => it.row > row);
    if (!next || !focusOn(this.#key(next.row, "remove"))) focusOn(this.#key("row"));
  }

  #addRow() {
    const row = this.content.rows[this.content.rows.length - 1].row + 1;
    this.#edit([...this.content.rows, { row, cells: [] }]);
    this.goTo({ row, column: null });
  }

  /** @param {string} name */
  #addColumn(name) {
    const { rows, header } = this.content;
    const column = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    this.content.header = { row: header.row, cells: withCell(header.cells, column, name) };
    this.#edit(rows.map((it) => (it.row === header.row ? this.content.header : it)));
    this.goTo({ row: this.#body()[this.page * ROWS_A_PAGE]?.row ?? header.row, column: name });
  }

  /** @param {number} count The rows under the headings. */
  #foot(count) {
    const { names, reading } = this.content;
    const absent = names.filter((name) => !reading?.columns.some((column) => column.read_as === name));
    const menu = element("select", "", ...absent.map((name) => new Option(name)));
    menu.ariaLabel = "Column to add";
    const addColumn = button("Add column", () => this.#addColumn(menu.value), this.#key("column"));
    const adding = element("div", "row", button("Add row", () => this.#addRow(), this.#key("row")), menu, addColumn);
    if (count <= ROWS_A_PAGE) return element("div", "toolbar", adding);
    /** @param {string} text @param {number} step */
    const turner = (text, step) => {
      const turn = () => {
        this.page += step;
        this.#draw();
      };
      return button(text, turn, this.#key(text));
    };
    const range = [this.page * ROWS_A_PAGE + 1, Math.min((this.page + 1) * ROWS_A_PAGE, count)].map(showNumber);
    const where = element("small", "", `${range.join("–")} of ${showNumber(count)}`);
    return element("div", "toolbar", adding, element("div", "row", where, turner("Previous", -1), turner("Next", 1)));
  }
}
