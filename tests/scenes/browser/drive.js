// Uses a page as a designer would: node drive.js PAGE.html EXPECTED.json. ../page.rs runs it.
import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Page } from "playwright-core" */

const address = pathToFileURL(process.argv[2]).href;
/** @type {{ rows: number[][], hostile: { cell: number, name: string } | null }} */
const { rows, hostile } = JSON.parse(readFileSync(process.argv[3], "utf8"));

/** @param {Page} page @returns {Promise<number[]>} */
const lit = (page) => page.evaluate(() => window.stabvis.picture.litCells());
/** @param {Page} page @returns {Promise<number[]>} */
const picked = (page) => page.evaluate(() => window.stabvis.picked);
/** @param {Page} page @returns {Promise<number[]>} */
const eye = (page) => page.evaluate(() => window.stabvis.rig.camera.position.toArray());
/** @param {Page} page @param {string} id @returns {Promise<number[]>} */
const listed = (page, id) => page.$$eval(`#${id} button`, (all) => all.map((button) => Number(button.dataset.cell)));

/**
 * @param {Page} page
 * @param {number[]} wanted
 * @returns {Promise<{ x: number, y: number, cell: number }>} A pixel of the canvas that shows one of those cells.
 */
async function spotOf(page, wanted) {
  const spot = await page.evaluate((cells) => {
    const { level, rig, canvas } = window.stabvis;
    for (const cell of cells) {
      const { walls } = level.cells[cell];
      for (let at = 0; at < walls.length; at += 3) {
        const seen = walls[at].clone().add(walls[at + 1]).add(walls[at + 2]).divideScalar(3).project(rig.camera);
        const [x, y] = [((seen.x + 1) * canvas.clientWidth) / 2, ((1 - seen.y) * canvas.clientHeight) / 2].map(Math.round);
        if (Math.abs(seen.x) < 0.9 && Math.abs(seen.y) < 0.7 && window.stabvis.cellAt(x, y) === cell) return { x, y, cell };
      }
    }
  }, wanted);
  assert.ok(spot, "none of the cells can be clicked");
  return spot;
}

/**
 * @param {Page} page
 * @returns {Promise<{ drawn: number, amber: number }>} Pixels that are not background, and those of visible cells.
 */
function pixels(page) {
  return page.evaluate(() => {
    const { picture, rig, canvas } = window.stabvis;
    picture.draw(rig.camera);
    const gl = picture.renderer.getContext();
    const data = new Uint8Array(4 * canvas.width * canvas.height);
    gl.readPixels(0, 0, canvas.width, canvas.height, gl.RGBA, gl.UNSIGNED_BYTE, data);
    const counts = { drawn: 0, amber: 0 };
    for (let at = 0; at < data.length; at += 4) {
      counts.drawn += Number(data[at + 1] > 40);
      counts.amber += Number(data[at] > data[at + 1] && data[at + 1] > data[at + 2] + 40);
    }
    return counts;
  });
}

/** @param {Page} page */
async function clicksLightRowsAndLines(page) {
  const worst = await listed(page, "worst");
  const counts = rows.map((row) => row.length).sort((a, b) => b - a);
  assert.deepEqual(worst.map((cell) => rows[cell].length), counts.slice(0, worst.length));
  for (const candidates of [worst, [...rows.keys()].slice(rows.length / 2)]) {
    const first = await spotOf(page, candidates);
    await page.click("#canvas", { position: first });
    assert.deepEqual(await picked(page), [first.cell]);
    assert.deepEqual(await lit(page), rows[first.cell]);
    assert.deepEqual(await listed(page, "seen"), rows[first.cell]);
    assert.ok((await pixels(page)).amber > 20, "nothing is lit on the screen");
    const second = await spotOf(page, rows[first.cell].filter((cell) => cell !== first.cell));
    await page.click("#canvas", { position: second });
    assert.match(await page.textContent("#verdict"), /is visible through/);
    assert.ok(await page.evaluate(() => window.stabvis.picture.beam.visible));
    await page.keyboard.press("Escape");
    assert.deepEqual(await picked(page), []);
  }
}

/**
 * Every pair of some rows has a line, which is straight and leads through portals from the one cell to the other.
 * @param {Page} page
 */
async function sightlinesAreWhole(page) {
  const pairs = rows.flatMap((row, a) => row.filter((b) => b !== a).map((b) => [a, b]));
  const faults = await page.evaluate((sample) => sample.filter(([a, b]) => {
    window.stabvis.select([a, b]);
    const { portals, crossings, ends } = window.stabvis.sightline;
    const end = portals.reduce((cell, { cells }) => (cells.includes(cell) ? cells[0] + cells[1] - cell : NaN), a);
    const direction = ends[1].clone().sub(ends[0]).normalize();
    const stray = Math.max(...crossings.map((point) => point.clone().sub(ends[0]).cross(direction).length()));
    return end !== b || !(stray < ends[0].distanceTo(ends[1]) / 1000);
  }), pairs.filter((_, at) => at % Math.ceil(pairs.length / (hostile ? 500 : 40)) === 0));
  assert.deepEqual(faults, []);
  await page.click("#clear");
}

/** @param {Page} page */
async function findsCellsAndKeepsNamesText(page) {
  const first = hostile?.cell ?? 0;
  for (const query of [hostile?.name ?? "0", String(rows.findIndex((row) => !row.includes(first)))]) {
    await page.fill("#query", query);
    await page.keyboard.press("Enter");
  }
  assert.match(await page.textContent("#verdict"), /is hidden/);
  assert.equal(await page.textContent("#selected"), hostile?.name ?? "cell 0");
  assert.equal(await page.locator("script").count(), 3);
  assert.equal(await page.locator("#selected *, .cells span *").count(), 0);
  await page.click("#clear");
  await page.click("#frame");
}

/** @param {Page} page */
async function roofAndCameraWork(page) {
  const whole = await pixels(page);
  await page.fill("#roof", "0.2");
  assert.ok((await pixels(page)).drawn < whole.drawn, "the roof is still on");
  for (const mode of ["orbit", "fly"]) {
    await page.check(`#${mode}`);
    const before = await eye(page);
    await page.mouse.move(700, 300);
    await page.mouse.down();
    await page.mouse.move(760, 320);
    await page.mouse.up();
    assert.equal(String(await eye(page)) === String(before), mode === "fly", `a drag in ${mode} mode`);
    assert.deepEqual(await picked(page), []);
  }
  const before = await eye(page);
  await page.keyboard.press("KeyW");
  assert.notDeepEqual(await eye(page), before);
}

const browser = await chromium.launch({
  executablePath: process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync),
  args: ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
try {
  const page = await browser.newPage({ viewport: { width: 1100, height: 640 } });
  page.setDefaultTimeout(120_000);
  const [errors, requests] = [[], []];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(address);
  await page.waitForFunction(() => window.stabvis || !document.getElementById("failure").hidden);
  assert.deepEqual(errors, []);
  for (const step of [clicksLightRowsAndLines, sightlinesAreWhole, findsCellsAndKeepsNamesText, roofAndCameraWork]) await step(page);
  assert.deepEqual(errors, []);
  assert.deepEqual(requests, [address]);
} finally {
  await browser.close();
}
