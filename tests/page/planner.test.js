// The planner's page in headless Chromium, against a service on loopback. SCREENSHOTS names a folder for pictures.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { browser, program, root, save } from "./bench.js";
/** @import { BrowserContextOptions, Locator, Page } from "playwright-core" */

/** @typedef {{routes: {vehicle: string, stops: {id: string, amount?: number}[]}[], faults: string[]}} Written */

/** Starts a service, and gives its address. @param {string[]} flags @returns {Promise<string>} */
function serve(...flags) {
  const env = { ...process.env, MYRMEX_TOKEN: undefined };
  const service = spawn(program, ["serve", "--port", "0", "--threads", "1", ...flags], { env });
  after(() => service.kill("SIGKILL"));
  let log = "";
  return new Promise((done, fail) => {
    service.on("exit", () => fail(new Error(log)));
    service.stderr.on("data", (chunk) => {
      const address = (log += chunk).match(/listening on (\S+)\n/)?.[1];
      if (address) done(address);
    });
  });
}

const [quick, endless, guarded] = await Promise.all([
  serve("--set", "iterations=3000"),
  serve("--set", "time=600"),
  serve("--set", "iterations=50", "--max-stops", "5", "--token-file", save("token", "s3cret")),
]);

/**
 * Opens the planner in a fresh profile. It may throw nothing, break no policy, and ask no other host.
 * @param {string} service
 * @param {(page: Page) => Promise<void>} checks
 * @param {BrowserContextOptions} [device]
 */
async function withPlanner(service, checks, device) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...device });
  context.setDefaultTimeout(20_000);
  /** @type {string[]} */
  const faults = [];
  await context.route(
    (url) => url.origin !== service,
    (route) => (faults.push(route.request().url()), route.abort()),
  );
  const page = await context.newPage();
  page.on("pageerror", (error) => faults.push(error.stack ?? error.message));
  // The browser logs each refusal by the service, which the page handles.
  page.on("console", (it) => it.type() === "error" && !/^Failed to load/.test(it.text()) && faults.push(it.text()));
  try {
    await page.goto(service);
    await checks(page);
  } catch (failure) {
    await shoot(page, "failure");
    throw failure;
  } finally {
    await context.close();
    assert.deepEqual(faults, []);
  }
}

/** @param {Page} page @param {string} name */
async function shoot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

/** Waits for the words to show. @param {Page} page @param {string} selector @param {string | RegExp} hasText */
const says = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/** @param {Page} page @param {string} name */
const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

/** Drops files on the page. @param {Page} page @param {Record<string, string>} files */
async function drop(page, files) {
  await page.locator("#welcome:visible, #data:visible, #board:visible").waitFor();
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, files);
}

/** @param {Page} page */
async function plan(page) {
  await says(page, "#readiness", "Ready");
  await press(page, "Plan the routes");
  await says(page, "#verdict:visible", "Planned the routes");
}

/** @param {Page} page @param {string} format */
async function download(page, format) {
  await page.selectOption("#format", format);
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, "Download")]);
  assert.ok(file.suggestedFilename().endsWith(`-plan.${format}`));
  return readFileSync(await file.path(), "utf8");
}

/** Each route of the plan that a download gives, as its vehicle and its stops with their amounts. @param {Page} page */
async function routes(page) {
  /** @type {Written} */
  const written = JSON.parse(await download(page, "json"));
  return written.routes.map(({ vehicle, stops }) => [
    vehicle,
    ...stops.map(({ id, amount }) => (amount === undefined ? id : `${id}:${amount}`)),
  ]);
}

/** @typedef {{x: number, y: number}} Pixel */

/** @param {Locator | Pixel} place @returns {Promise<Pixel>} */
async function pixelOf(place) {
  if ("x" in place) return place;
  await place.scrollIntoViewIfNeeded();
  const box = await place.boundingBox();
  assert.ok(box);
  return { x: box.x + box.width / 2, y: box.y + box.height / 3 };
}

/** Where a stop is on the map. @param {Page} page @param {string} id @returns {Promise<Pixel>} */
const onMap = (page, id) =>
  page.evaluate(async (id) => {
    const { map } = (await import(`${location.origin}/page/service/planner/board.js`)).board;
    const [x, y] = map.camera.toScreen(map.marks.find((/** @type {any} */ mark) => mark.stop.id === id).at);
    const { left, top } = map.canvas.getBoundingClientRect();
    return { x: left + x, y: top + y };
  }, id);

/** Drags, waits for the cost to show, and drops. @param {Page} page @param {(Locator | Pixel)[]} ends */
async function drag(page, ...ends) {
  const from = await pixelOf(ends[0]);
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  const to = await pixelOf(ends[1]);
  await page.mouse.move(to.x, to.y, { steps: 3 });
  await says(page, "#ghost", /Cost [+−]/);
  await shoot(page, "drag");
  await page.mouse.up();
}

/** Moves a stop by its menu. @param {Page} page @param {string} stop @param {string} route @param {string} [place] */
async function moveByMenu(page, stop, route, place) {
  await page.fill("#find", stop);
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  await page.selectOption("#move-route", { label: route });
  if (place) await page.selectOption("#move-place", { label: place });
  await says(page, "#move-preview", "Cost");
  await shoot(page, "menu");
  await press(page, "Move");
  await says(page, "#verdict", new RegExp(`(Moved|Left out).*${stop}`));
}

test("the example is planned, changed, locked, solved again, reloaded and downloaded", () =>
  withPlanner(quick, async (page) => {
    await says(page, "#welcome", "Drop a spreadsheet");
    await shoot(page, "welcome");
    await press(page, "Try the example");
    await says(page, "#stops h2", "61 rows");
    await shoot(page, "data");
    await plan(page);
    const first = await routes(page);
    const cost = await page.innerText("#figures dd");
    // The first is served in the early morning, and the other in the afternoon.
    const [stop, neighbour] = [first[0][1], first[1].at(-1) ?? ""];

    await drag(page, await onMap(page, stop), await onMap(page, neighbour));
    await says(page, "#verdict", /Moved .* to van#2.*Cost [+−]\d.*Breaks a rule: van#2: /);
    await says(page, ".route.broken", "van#2");
    await shoot(page, "planner");
    await press(page, "Lock van#2");
    await says(page, "#verdict", "cannot be locked");
    const second = await routes(page);
    assert.deepEqual(second[0], ["van", ...first[0].slice(2)]);
    assert.deepEqual(second[1].slice(-2).sort(), [stop, neighbour].sort());

    await press(page, "Undo");
    await says(page, "#verdict", /Undone.*Mends/);
    assert.equal(await page.innerText("#figures dd"), cost);
    await page.reload();
    await press(page, "Redo");
    await says(page, "#verdict", "Redone");
    assert.deepEqual(await routes(page), second);

    await press(page, "Lock van#1");
    await press(page, "Solve the rest again");
    await says(page, "#verdict:visible", "Solved again");
    assert.deepEqual((await routes(page))[0], second[0]);
    assert.equal(await page.locator(".route.locked").count(), 1);
    assert.ok(await page.locator("#faults").isHidden());

    const options = page.locator("#format option");
    const formats = await options.evaluateAll((all) => all.map((it) => it.getAttribute("value")));
    assert.deepEqual(formats.sort(), (await (await page.request.get(`${quick}/v1/formats`)).json()).sort());
    assert.match(await download(page, "csv"), /Harbour Café/);
    assert.match(await download(page, "html"), /^<!doctype html>/);
    await page.selectOption("#format", "vroom");
    await press(page, "Download");
    await says(page, "#notice", /vroom/i);
  }));

test("streets are fetched only when asked for, and with a referrer", () =>
  withPlanner(quick, async (page) => {
    await drop(page, { "stops.csv": "id,lat,lon\ndepot,47.14,9.52\nbakery,47.16,9.51\n" });
    await plan(page);
    const picture = { path: join(root, "docs/plan.png") };
    await page.route("https://tile.openstreetmap.org/**", (route) => route.fulfill(picture));
    const [tile] = await Promise.all([page.waitForResponse(/openstreetmap/), page.check("#streets input")]);
    assert.equal(tile.request().headers().referer, `${quick}/`);
  }));

test("an export's columns are corrected, its error is mended at its row, and it gets a depot and vans", () =>
  withPlanner(quick, async (page) => {
    const name = "<img src=x onerror=alert>";
    const rows = Array.from({ length: 14 }, (_, n) => `${n ? `Shop ${n}` : name};47,${110 + n};9,5${n};5;10`);
    rows[12] = rows[12].replace(/10$/, "soon");
    await drop(page, { "export.csv": `Customer;dst_lat;dst_lng;Zorp;Service\n${rows.join("\n")}\n` });
    await says(page, "#stops th.guessed", "dst_lat");
    await says(page, "#remarks .error", "depot");
    await page.fill("#depot", "47.1, 9.5");
    await page.keyboard.press("Enter");
    await says(page, "#stops .faulty + .remark", "soon");
    await shoot(page, "error");
    await press(page, "Go to row 14");
    assert.equal(await page.getAttribute(":focus", "aria-label"), "Service, row 14");
    await page.fill(":focus", "12");
    await page.keyboard.press("Enter");
    await says(page, "#readiness", "Ready");
    await press(page, "Remove row 15");
    await says(page, "#stops h2", "13 rows");
    await press(page, "Undo");
    await says(page, "#stops h2", "14 rows");
    await page.getByLabel("Read Zorp as").selectOption("demand");
    await says(page, "#stops th", /Zorp.*your choice/s);
    await press(page, "Set the vans");
    await page.getByLabel("capacity, row 2").fill("25");
    await page.keyboard.press("Enter");

    await page.reload();
    assert.equal(await page.getByLabel("Read Zorp as").inputValue(), "demand");
    assert.equal(await page.inputValue("#depot"), "47.1, 9.5");
    await plan(page);
    assert.equal((await routes(page)).length, 3);
    await moveByMenu(page, name, "Left out");
    await says(page, "#left-out", name);
    assert.equal(await page.locator("img").count(), 0);
  }));

test("a table with no known heading is made readable by its menus", () =>
  withPlanner(quick, async (page) => {
    await drop(page, { "odd.csv": "Foo;Bar;Baz\ndepot;0;0\na;3;4\n" });
    for (const [theirs, ours] of Object.entries({ Foo: "id", Bar: "x", Baz: "y" })) {
      await page.getByLabel(`Read ${theirs} as`).selectOption(ours);
      await says(page, "#stops th", new RegExp(`${theirs}.*your choice`, "s"));
    }
    await plan(page);
    assert.equal(await page.innerText("#figures dd"), "10");
  }));

test("a workbook keeps its vans when a stop is edited, and the plan takes the change up", () =>
  withPlanner(quick, async (page) => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Choose a file")]);
    await chooser.setFiles(join(root, "data/day/day.xlsx"));
    await plan(page);
    const cost = Number(await page.innerText("#figures dd"));
    await press(page, "Stops and vans");
    await page.getByLabel(/^(name|customer), row \d+$/i).nth(1).fill("Renamed, \"Ltd\"");
    await press(page, "Plan");
    await says(page, "#stale:visible", "have changed");
    await press(page, "Solve again");
    await says(page, "#verdict:visible", "Solved again");
    assert.ok(Number(await page.innerText("#figures dd")) <= cost);
    assert.match(await download(page, "csv"), /fridge van/);
    assert.match(await download(page, "csv"), /Renamed, ""Ltd""/);
  }));

test("shipments, split stops and reloads stay whole when stops are moved", () =>
  withPlanner(quick, async (page) => {
    const stops = `id,x,y,demand,pickup_from,splittable,pin
      depot,0,0,,,,
      farm,-9,1,,,,van
      mill,-9,5,4,farm,,
      heap,9,0,15,,yes,`;
    await drop(page, { "stops.csv": stops, "vans.csv": "id,capacity,reload,fixed_cost\nvan,10,depot,\nspare,20,,99" });
    await plan(page);
    const [first] = await routes(page);
    assert.ok(first.includes("depot"));
    const heaps = first.filter((call) => call.startsWith("heap"));

    await moveByMenu(page, "mill", "spare (unused)");
    assert.deepEqual(await routes(page), [["van", heaps[0], "depot", heaps[1]], ["spare", "farm", "mill"]]);
    await says(page, "#faults", /^Broken rules\s*spare: /);
    await moveByMenu(page, "heap", "spare", "First");
    assert.deepEqual(await routes(page), [["van", heaps[1]], ["spare", heaps[0], "farm", "mill"]]);
    await drag(page, page.locator(".calls li", { hasText: "mill" }), page.locator("#left-out"));
    await says(page, "#verdict", /Left out farm and mill.*Leaves out 2 required stops/);
    await drag(page, page.locator("#left-out li").first(), page.locator("summary", { hasText: "van" }));
    await says(page, "#verdict", /Moved farm and mill to van.*Breaks no rule/);
    await moveByMenu(page, "heap", "spare", "First");
    assert.deepEqual(await routes(page), [["van", "farm", "mill"], ["spare", "heap:15"]]);
    await drag(page, await onMap(page, "heap"), page.locator("summary", { hasText: "van" }));
    await says(page, "#verdict", "Moved heap to van");
    await drag(page, await onMap(page, "heap"), page.locator(".idle span", { hasText: "spare" }));
    await says(page, "#verdict", "Moved heap to spare");
  }));

test("a replan keeps what was begun, takes a new order, and faults a move of the past", () =>
  withPlanner(quick, async (page) => {
    await press(page, "Try the example");
    await plan(page);
    const morning = await routes(page);
    await press(page, "Stops and vans");
    await press(page, "Add row");
    for (const [column, text] of Object.entries({ id: "new", lat: "51.03", lon: "3.73" })) {
      await page.locator("#stops").getByLabel(`${column}, row 63`).fill(text);
    }
    await page.fill("#data .now", "11:00");
    await press(page, "Update the plan");
    await says(page, "#verdict:visible", "Replanned from 11:00");
    const noon = await routes(page);
    assert.ok(noon.flat().includes("new"));
    assert.deepEqual(noon[0].slice(0, 3), morning[0].slice(0, 3));
    await page.reload();
    await moveByMenu(page, "new", "Left out");
    assert.ok(await page.locator("#faults").isHidden());
    await drag(page, await onMap(page, morning[0][1]), await onMap(page, noon[1][1]));
    await says(page, "#verdict", /to van#2.*Breaks a rule/);
    await shoot(page, "replan");
  }));

test("the keyboard alone plans, moves, undoes, locks and downloads", () =>
  withPlanner(quick, async (page) => {
    const { keyboard } = page;
    /** @param {string} selector */
    const tabTo = async (selector, key = "Tab") => {
      await page.locator(selector).first().waitFor();
      for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
        assert.ok(presses < 60, `the keyboard does not reach ${selector}`);
        await keyboard.press(key);
      }
    };
    await tabTo("#example");
    await keyboard.press("Enter");
    await tabTo("#solve");
    await keyboard.press("Enter");
    await says(page, "#verdict:visible", "Planned");
    await tabTo("summary");
    await keyboard.press("Enter");
    await tabTo(".calls button");
    const name = await page.innerText(":focus .what");
    await keyboard.press("Alt+ArrowDown");
    await says(page, "#verdict", "within van#1");
    assert.deepEqual([await page.innerText(":focus b"), await page.innerText(":focus .what")], ["2", name]);
    await keyboard.press("Enter");
    await keyboard.press("ArrowDown");
    await tabTo("#move .primary");
    await keyboard.press("Enter");
    await says(page, "#verdict", "to van#2");
    assert.equal(await page.innerText("[data-route='1'] :focus .what"), name);
    await keyboard.press("Control+z");
    await says(page, "#verdict", "Undone");
    await tabTo(".lock", "Shift+Tab");
    await keyboard.press("Space");
    assert.equal(await page.getAttribute(":focus", "aria-pressed"), "true");
    await tabTo("#download", "Shift+Tab");
    const [file] = await Promise.all([page.waitForEvent("download"), keyboard.press("Enter")]);
    assert.match(file.suggestedFilename(), /^stops-plan\./);
  }));

test("a phone's screen holds every step, and taps move a stop", () =>
  withPlanner(
    quick,
    async (page) => {
      /** @param {string} step */
      const fits = async (step) => {
        await shoot(page, `phone-${step}`);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, step);
      };
      await page.tap("#example");
      await says(page, "#readiness", "Ready");
      await fits("data");
      await plan(page);
      await fits("plan");
      await page.locator(".who").first().tap();
      await page.locator(".calls button").first().tap();
      await page.selectOption("#move-route", { label: "truck" });
      await says(page, "#move-preview", "Cost");
      await fits("menu");
      await page.tap("#move .primary");
      await says(page, "#verdict", "to truck");
      await fits("moved");
    },
    { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
  ));

test("a search of 2,000 stops outlives a reload and is stopped, and its lists are drawn as they are needed", () =>
  withPlanner(endless, async (page) => {
    const rows = Array.from({ length: 2000 }, (_, n) => `s${n}.,${(n * 7919) % 1009},${(n * n * 31) % 997},1`);
    const vans = "id,count,capacity\nlorry,1,600\nvan,60,20\n";
    await drop(page, { "many.csv": `id,x,y,demand\ndepot,500,500,\n${rows.join("\n")}`, "vans.csv": vans });
    await says(page, "#stops", "1–10 of 2,001");
    await press(page, "Plan the routes");
    await page.locator(".route").first().waitFor();
    await page.reload();
    await says(page, "#running", "Improving");
    await page.locator(".route").first().waitFor();
    await shoot(page, "running");
    await page.click("#stop");
    await says(page, "#verdict:visible", "until stopped");

    await page.click(".who");
    await says(page, "#left-out h2", "200");
    assert.equal(await page.locator("#left-out li").count(), 50);
    assert.equal(await page.locator(".calls li").count(), 50);
    await page.locator(".calls li").last().scrollIntoViewIfNeeded();
    await page.locator(".calls li").nth(99).waitFor();
    const last = (await routes(page))[0].at(-1) ?? "";
    await moveByMenu(page, last, "van#60");
    await says(page, "#verdict", "van#60: capacity");
    await shoot(page, "many");
  }));

test("the page asks for the token, waits for a busy service, and tells of limits and lost searches", () =>
  withPlanner(guarded, async (page) => {
    await page.fill("#token input", "wrong");
    await page.keyboard.press("Enter");
    await says(page, "#token[open]", "That was not it");
    await page.fill("#token input", "s3cret");
    await page.keyboard.press("Enter");
    await press(page, "Try the example");
    await says(page, "#remarks .error", /more than the service takes.*the limit is 5/);

    await drop(page, { "few.csv": "id,x,y\ndepot,0,0\na,3,4\n" });
    await says(page, "#readiness", "Ready");
    const busy = { status: 503, headers: { "Retry-After": "1" }, json: { code: 1, error: "the queue is full" } };
    await page.route("**/v1/solves", (route) => route.fulfill(busy), { times: 1 });
    await Promise.all([says(page, "#notice", "busy"), plan(page)]);
    await page.route("**/v1/solves", (route) => route.fulfill({ status: 202, json: { id: "gone" } }), { times: 1 });
    await press(page, "Solve again");
    await says(page, "#notice", "no longer has that search");
    assert.deepEqual((await routes(page))[0].slice(1), ["a"]);

    page.on("dialog", (question) => question.accept());
    await press(page, "Start over");
    await page.reload();
    await says(page, "#welcome:visible", "Drop a spreadsheet");
  }));
