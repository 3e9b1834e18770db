// Takes the files that are dropped or chosen, and the example.
import { find } from "../../writers/html/dom.js";
import { Refusal, ask } from "./api.js";
import { field, onPress } from "./controls.js";
import { KINDS, fileOf } from "./input.js";
import { clearNotice, notify, report } from "./notice.js";
import { changeInput, state } from "./state.js";
/** @import { Input, Kind, Sheet, Table, Upload } from "./input.js" */

/** @typedef {Kind | "matrix" | "config"} Role */

/** What the name of a file says of it, where it is not dropped on a table. @type {[RegExp, Role][]} */
const NAMES = [
  [/\.toml$/i, "config"],
  [/matrix/i, "matrix"],
  [/(^|[^a-z])(vehicle|van|truck|driver|fleet)s?[^a-z]/i, "vehicles"],
];

/** The endings of problems that are no tables, such as VROOM's requests. */
const NO_TABLE = /\.(json|vrp|tsp|atsp|vrptw)$/i;

/** @param {Upload} file @returns {Promise<Sheet[]>} */
async function sheetsOf(file) {
  if (NO_TABLE.test(file.name)) return [];
  const form = new FormData();
  form.set("problem", fileOf(file));
  /** @type {Sheet[]} */
  const sheets = await ask("sheets", form);
  const filled = sheets.filter(({ rows }) => rows.length);
  if (!filled.length) throw new Refusal(`${file.name} is empty.`, 400);
  return filled.filter(({ rows }) => rows.some(({ cells }) => cells.length > 1) || !/\.txt$/i.test(file.name));
}

/** Tomorrow's export has today's columns, so the choices stay where their headings do. @param {Input} input */
function withTable(input, /** @type {Kind} */ kind, /** @type {Table} */ table) {
  const cells = new Set(table.sheets.flatMap(({ rows }) => rows.slice(0, 20).flatMap((row) => row.cells)));
  const kept = input.choices[kind].filter(([heading]) => cells.has(heading));
  return { ...input, [kind]: table, choices: { ...input.choices, [kind]: kept } };
}

/** @param {Table} stops @returns {Input} */
const inputOf = (stops) => ({
  stops,
  vehicles: null,
  choices: { stops: [], vehicles: [] },
  depot: "",
  matrix: null,
  config: null,
});

/** @param {File[]} files @param {Role} [meant] What a single file is for. */
async function take(files, meant) {
  /** @type {Map<Role, Upload>} */
  const uploads = new Map();
  for (const file of files) {
    const named = NAMES.find(([pattern]) => pattern.test(file.name))?.[1] ?? "stops";
    const role = files.length > 1 || named === "config" ? named : (meant ?? (state.input ? named : "stops"));
    if (uploads.has(role)) return notify("Two of the files look alike. Take the stops first, and then the vans.");
    // A copy outlives any change to the file on the disk.
    uploads.set(role, { name: file.name, bytes: await file.arrayBuffer() });
  }
  /** @param {Kind} kind @returns {Promise<Table | undefined>} */
  const tableOf = async (kind) => {
    const file = uploads.get(kind);
    return file && { name: file.name, file, sheets: await sheetsOf(file) };
  };
  const [stops, vehicles] = await Promise.all([tableOf("stops"), tableOf("vehicles")]);
  // Vans, a depot and choices of columns go only with a table.
  let input = stops && !(state.input && stops.sheets.length) ? inputOf(stops) : state.input;
  if (!input) return notify("Start with the table of stops.");
  if (stops) input = withTable(input, "stops", stops);
  if (vehicles) input = withTable(input, "vehicles", vehicles);
  input = { ...input, matrix: uploads.get("matrix") ?? input.matrix, config: uploads.get("config") ?? input.config };
  clearNotice();
  changeInput(input);
  if (stops) find("#solve").focus();
}

async function takeExample() {
  /** @param {string} name */
  const load = async (name) => {
    const reply = await fetch(new URL(`example/${name}`, import.meta.url));
    return new File([await reply.blob()], name);
  };
  await take(await Promise.all(["stops.csv", "vehicles.csv"].map(load)));
}

export function acceptFiles() {
  const picker = field("#file");
  for (const opener of document.querySelectorAll("[data-choose]")) {
    opener.addEventListener("click", () => {
      picker.dataset.role = opener.getAttribute("data-choose") ?? "";
      picker.click();
    });
  }
  picker.addEventListener("change", () => {
    const files = [...(picker.files ?? [])];
    picker.value = "";
    if (files.length) take(files, /** @type {Role | undefined} */ (picker.dataset.role)).catch(report);
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("receiving");
  });
  addEventListener("dragleave", () => document.body.classList.remove("receiving"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("receiving");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    const under = KINDS.find((kind) => find(`#${kind}`).contains(/** @type {Node} */ (event.target)));
    take([...event.dataTransfer.files], under).catch(report);
  });
  onPress("#example", () => takeExample().catch(report));
}
