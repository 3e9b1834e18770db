// The plan's page in headless Chromium. MYRMEX names the program, and CHROMIUM a browser that is not on the PATH.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
/** @import { Page } from "playwright-core" */

const root = fileURLToPath(new URL("../..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "myrmex-page-"));
const day = [join(root, "data/day/stops.csv"), "--vehicles", join(root, "data/day/vehicles.csv")];
const onPath = process.env.PATH?.split(delimiter).map((directory) => join(directory, "chromium"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath?.find(existsSync) });

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @param {string} name @param {string} text */
function save(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/**
 * Solves, opens the page and runs the checks. The page may log no error, and ask for nothing but `allowed`.
 * @param {string[]} problem
 * @param {(page: Page, plan: {routes: {stops: unknown[]}[], left_out: unknown[]}) => Promise<void>} checks
 */
async function withPage(problem, checks, { width = 1440, allowed = "file:" } = {}) {
  const [html, json] = [join(folder, "plan.html"), join(folder, "plan.json")];
  const command = ["solve", ...problem, "--iterations", "3000", "--threads", "1", "--output", html, "--output", json];
  const run = spawnSync(process.env.MYRMEX ?? join(root, "target/debug/myrmex"), command, { encoding: "utf8" });
  assert.ok(run.status === 0 || run.status === 3, run.stderr);
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  /** @type {string[]} */
  const faults = [];
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => {
    if (!["file:", allowed].some((start) => request.url().startsWith(start))) faults.push(request.url());
  });
  await page.goto(pathToFileURL(html).href);
  await checks(page, JSON.parse(readFileSync(json, "utf8")));
  await page.close();
  assert.deepEqual(faults, []);
}

/** What the map shows once it has been drawn. @param {Page} page */
async function picture(page) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  return page.evaluate(() => document.querySelector("canvas")?.toDataURL());
}

test("the day's page shows every route, the stops left out, the costs and the search", () =>
  withPage(day, async (page, plan) => {
    assert.equal(await page.locator(".route").count(), plan.routes.length);
    assert.equal(await page.locator("#left-out li").count(), plan.left_out.length);
    assert.match(await page.locator("#left-out").innerText(), /Polder Ice Bar.*frozen/s);
    assert.match(await page.locator("#costs").innerText(), /travel.*prizes/s);
    assert.ok(await page.locator("#search").isVisible());
    for (const part of ["window", "load", "service", "event"]) {
      assert.ok(await page.locator(`.route .${part}`).first().getAttribute("d"), part);
    }
    await page.locator(".route svg").first().hover();
    assert.match(await page.locator("#tip").innerText(), /\d\d:\d\d–\d\d:\d\d/);
  }));

test("the map zooms, pans and fits again", () =>
  withPage(day, async (page) => {
    const whole = await picture(page);
    await page.mouse.move(300, 400);
    await page.mouse.wheel(0, -300);
    const zoomed = await picture(page);
    await page.mouse.down();
    await page.mouse.move(400, 450);
    await page.mouse.up();
    assert.equal(new Set([whole, zoomed, await picture(page)]).size, 3);
    await page.click("#zoom-fit");
    assert.ok((await picture(page)) === whole);
  }));

test("a distant stop that is left out does not change the first view", async () => {
  const fleet = save("vans.csv", "id,skills\nvan,lift\n");
  /** @type {(string | undefined)[]} */
  const pictures = [];
  for (const far of [5000, 90000]) {
    const stops = save("far.csv", `id,x,y,skills\ndepot,0,0,\na,10,10,\nfar,${far},5,crane\n`);
    await withPage([stops, "--vehicles", fleet], async (page) => void pictures.push(await picture(page)));
  }
  assert.ok(pictures[0] && pictures[0] === pictures[1]);
});

test("each driver's sheet opens on the screen, and prints on a page of its own", () =>
  withPage(day, async (page, plan) => {
    await page.locator(".route summary").first().click();
    assert.ok((await page.locator(".route[open] tbody tr").count()) >= plan.routes[0].stops.length + 2);
    const pdf = (await page.pdf()).toString("latin1");
    assert.equal(pdf.match(/\/Type \/Page\b/g)?.length, plan.routes.length);
  }));

test("a narrow screen needs no sideways scrolling", () =>
  withPage(
    day,
    async (page) => {
      await page.locator(".route summary").first().click();
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    },
    { width: 375 },
  ));

test("street tiles are fetched only once they are asked for", async (context) => {
  /** @type {(string | undefined)[]} */
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.setHeader("Content-Type", "image/svg+xml");
    response.end('<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>');
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", () => listening(null)));
  context.after(() => server.close());
  const allowed = `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}`;
  await withPage(
    [...day, "--set", `tiles.url=${allowed}/{z}/{x}/{y}`],
    async (page) => {
      await picture(page);
      assert.deepEqual(asked, []);
      // The tile of the example's depot, 51.02 N 3.72 E.
      await Promise.all([page.waitForResponse(/\/(11\/1045\/685|12\/2090\/1371)$/), page.check("#streets input")]);
    },
    { allowed },
  );
});

test("names stay text", () => {
  const name = "</script><b id=bold>x</b><!-- {{script}} &amp;";
  return withPage([save("names.csv", `id,name,x,y\ndepot,,0,0\n<i>,${name},1,1\n`)], async (page) => {
    await page.click(".route summary");
    assert.ok((await page.locator(".route tbody").innerText()).includes(`${name}\n<i>`));
    assert.equal(await page.locator("#bold").count(), 0);
  });
});

test("plans with no coordinates, no times or no routes have a page too", async () => {
  const matrix = save("matrix.csv", ",depot,a\ndepot,0,2\na,3,0\n");
  await withPage([save("ids.csv", "id,name\ndepot,\na,\n"), "--matrix", matrix], async (page) => {
    assert.ok(await page.locator("#map").isHidden());
    assert.match(await page.locator(".route").innerText(), /1 stop · 5 km/);
  });
  await withPage([save("depot.csv", "id,lat,lon\ndepot,51,4\n")], async (page) => {
    assert.ok(await picture(page));
    assert.equal(await page.locator(".route").count(), 0);
  });
});

test("ten thousand stops take a few elements a route, and none a stop", (context) => {
  const rows = Array.from({ length: 10000 }, (_, stop) => {
    const [radius, angle] = [Math.sqrt(stop + 1) / 500, stop * 2.399963];
    return `${stop},${51 + radius * Math.sin(angle)},${4 + 1.6 * radius * Math.cos(angle)},1,5`;
  });
  const stops = save("many.csv", ["id,lat,lon,demand,service", "depot,51,4,,", ...rows].join("\n"));
  return withPage([stops, "--vehicles", save("fleet.csv", "id,count,capacity\nvan,300,40\n")], async (page, plan) => {
    await picture(page);
    assert.ok((await page.locator("*").count()) < 20 * plan.routes.length + 200);
    const times = await page.evaluate(async () => {
      const loaded = performance.getEntriesByType("navigation")[0].duration;
      const started = performance.now();
      for (let frame = 0; frame < 20; frame++) {
        document.querySelector("canvas")?.dispatchEvent(new WheelEvent("wheel", { deltaY: frame % 2 ? 9 : -9 }));
        await new Promise(requestAnimationFrame);
      }
      return [loaded, (performance.now() - started) / 20].map(Math.round);
    });
    context.diagnostic(`loaded in ${times[0]} ms; ${times[1]} ms a frame while zooming`);
  });
});

test("stations, amounts and further values are on the sheets", async () => {
  const rows = ["id,x,y,demand,splittable,charger_kw", "depot,0,0,,,", "farm,100,20,150,yes,", "plug,60,0,,,60"];
  const vans = save("vans.csv", "id,count,capacity,battery_kwh,kwh_per_km\nvan,2,100,100,1\n");
  await withPage([save("electric.csv", rows.join("\n")), "--vehicles", vans], async (page) => {
    await page.locator(".route summary").first().click();
    const sheet = page.locator(".route .sheet").first();
    const headings = await sheet.locator("th").allTextContents();
    for (const heading of ["Amount", "Charge", "Charged"]) assert.ok(headings.includes(heading), heading);
    assert.equal(await sheet.locator("small", { hasText: "Station" }).count(), 2);
    assert.match((await page.locator("#figures").textContent()) ?? "", /Stops1\D/);
  });
});

/** One route of 60 stops, with all that a driver is told. */
function longRoute() {
  const notes = "Use the service entrance behind the building and ask at the desk. ".repeat(4);
  const rows = Array.from({ length: 60 }, (_, stop) => {
    const contact = `${stop} Mill Lane,+32 (0)9 123 45 67 or 0470/12.34.56`;
    return `s${stop},${51 + (stop + 1) / 1000},4,2,08:00,16:00,${contact},${notes},01234`;
  });
  const header = "id,lat,lon,demand_kg,earliest,latest,address,phone,notes,Post code";
  const vans = save("vans.csv", "id,name,driver,capacity_kg,Plate\nvan,Sprinter,Ann Peeters,500,1-ABC\n");
  return [save("long.csv", [header, "depot,51,4,,,,,,,", ...rows].join("\n")), "--vehicles", vans];
}

test("a printed sheet has the stops' details and the loads' units, under a head that names the driver", () =>
  withPage(longRoute(), async (page) => {
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    await page.emulateMedia({ media: "print" });
    await page.setViewportSize({ width: 700, height: 1000 });
    const text = await page.locator("#sheets").innerText();
    for (const part of ["7 Mill Lane", "0470/12.34.56", "ask at the desk", "Post code: 01234", "120 kg", "1-ABC"]) {
      assert.ok(text.includes(part), part);
    }
    assert.ok(!text.includes("Navigate"));
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 700);
    // A browser repeats the head on every page if it takes less than a quarter of one.
    const head = page.locator("#sheets thead");
    assert.match(await head.innerText(), /Ann Peeters · van · Sprinter/);
    assert.ok(await head.evaluate((it) => it.clientHeight < 200));
  }));

test("on a phone, a sheet fits and has links to call and to navigate", () =>
  withPage(
    longRoute(),
    async (page) => {
      await page.click(".route summary");
      assert.ok(await page.locator(".sheet").evaluate((it) => it.scrollWidth <= it.clientWidth));
      const links = await page.locator("tr", { hasText: /s0\s*0 Mill Lane/ }).getByRole("link").all();
      assert.deepEqual(await Promise.all(links.map((link) => link.getAttribute("href"))), [
        "tel:+3291234567",
        "tel:0470123456",
        "https://www.google.com/maps/dir/?api=1&destination=51.001000,4.000000",
      ]);
      for (const link of links) assert.ok(((await link.boundingBox())?.height ?? 0) >= 44);
    },
    { width: 320 },
  ));

test("without a place on the Earth, navigation goes to the address", () =>
  withPage([save("plane.csv", "id,x,y,address,phone\ndepot,0,0,,\na,1,1,Mill & Co #2,ask Bo\n")], async (page) => {
    await page.click(".route summary");
    assert.match((await page.locator(".sheet a").getAttribute("href")) ?? "", /destination=Mill%20%26%20Co%20%232$/);
    assert.match(await page.locator(".sheet").innerText(), /ask Bo/);
  }));
