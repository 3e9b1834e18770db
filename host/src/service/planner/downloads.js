// Hands the current plan over, as a file in any of the service's formats or as sheets on paper.
import { element, find } from "../../writers/html/dom.js";
import { plan } from "../../writers/html/plan.js";
import { sheetOf } from "../../writers/html/sheet.js";
import { ask } from "./api.js";
import { field, onPress } from "./controls.js";
import { writtenAs } from "./editing.js";
import { clearNotice, report } from "./notice.js";
import { currentVersion } from "./state.js";

/** What the formats are good for, the most wanted first. Any other goes by its name. */
const PURPOSES = new Map([
  ["xlsx", "Workbook"],
  ["html", "Map and sheets"],
  ["csv", "Table"],
  ["json", "Data"],
  ["geojson", "Map data"],
  ["svg", "Picture"],
  ["vroom", "VROOM’s reply"],
  ["sol", "CVRPLIB"],
  ["tour", "TSPLIB"],
]);

/** The milliseconds that a browser gets to begin saving a file. */
const SAVING = 60_000;

async function download() {
  const version = currentVersion();
  if (!version) return;
  if (!field("#format").value) await listFormats();
  const format = field("#format").value;
  const href = URL.createObjectURL(await writtenAs(version, format));
  clearNotice();
  Object.assign(element("a", ""), { href, download: `${plan.name}-plan.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING);
}

async function listFormats() {
  /** @type {string[]} */
  const formats = await ask("formats");
  const ordered = new Set([...PURPOSES.keys(), ...formats].filter((name) => formats.includes(name)));
  const options = [...ordered].map((name) => new Option(`${PURPOSES.get(name) ?? name} (.${name})`, name));
  find("#format").replaceChildren(...options);
}

export function offerDownloads() {
  onPress("#download", () => download().catch(report));
  onPress("#print-sheets", () => print());
  addEventListener("beforeprint", () => find("#sheets").replaceChildren(...(plan?.routes.map(sheetOf) ?? [])));
  listFormats().catch(report);
}
