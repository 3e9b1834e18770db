// What the pages' tests share. MYRMEX names the program, and CHROMIUM a browser that is not on the PATH.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const program = process.env.MYRMEX ?? join(root, "target/debug/myrmex");
export const folder = mkdtempSync(join(tmpdir(), "myrmex-page-"));
const onPath = process.env.PATH?.split(delimiter).map((directory) => join(directory, "chromium"));
export const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath?.find(existsSync) });

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @param {string} name @param {string} text */
export function save(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}
