// What lies under the routes: a grid with its scale, or street tiles.
import { plan, roundStep, showNumber } from "./plan.js";
/** @import { Camera } from "./camera.js" */

const EQUATOR_KM = 40075;
/** A tile's side in pixels, the closest zoom that servers have, and how many tiles are kept. */
const TILE = { side: 256, closest: 19, kept: 400 };

/** @type {Map<string, HTMLImageElement>} */
const tileImages = new Map();

/** The side of a grid square, in kilometres or the coordinates' own unit, and in pixels. @param {Camera} camera */
function gridStep(camera) {
  const perWorldUnit = plan.tiles ? EQUATOR_KM / Math.cosh(Math.PI * (1 - 2 * camera.centre[1])) : 1;
  const length = roundStep((50 * perWorldUnit) / camera.scale);
  return { length, pixels: Math.max((length * camera.scale) / perWorldUnit || 0, 50) };
}

/** @param {CanvasRenderingContext2D} pen @param {Camera} camera @param {[number, number]} anchor A world point. */
export function drawGrid(pen, camera, anchor) {
  const { pixels } = gridStep(camera);
  const [left, top] = camera.toScreen(anchor).map((offset) => offset % pixels);
  for (let x = left; x < camera.width; x += pixels) pen.fillRect(Math.round(x), 0, 1, camera.height);
  for (let y = top; y < camera.height; y += pixels) pen.fillRect(0, Math.round(y), camera.width, 1);
}

/** @param {CanvasRenderingContext2D} pen @param {Camera} camera */
export function drawScale(pen, camera) {
  const { length, pixels } = gridStep(camera);
  const [x, y] = [16, camera.height - 16];
  pen.fillRect(x, y, pixels, 1.5);
  for (const end of [x, x + pixels - 1.5]) pen.fillRect(end, y - 5, 1.5, 5);
  pen.textAlign = "left";
  pen.fillText(`${length < 1 ? length.toPrecision(1) : showNumber(length)}${plan.tiles ? " km" : ""}`, x + 6, y - 8);
}

/**
 * Draws the tiles that have come, and asks for the others. Nothing else in the page uses the network.
 * @param {CanvasRenderingContext2D} pen
 * @param {Camera} camera
 * @param {string} template A URL with {z}, {x} and {y}.
 */
export function drawTiles(pen, camera, template) {
  const zoom = Math.min(Math.max(Math.round(Math.log2(camera.scale / TILE.side)), 0), TILE.closest);
  const count = 2 ** zoom;
  const [left, top] = camera.toWorld([0, 0]).map((edge) => Math.floor(edge * count));
  const [right, bottom] = camera.toWorld([camera.width, camera.height]).map((edge) => edge * count);
  const side = camera.scale / count + 0.5;
  for (let row = Math.max(top, 0); row < Math.min(bottom, count); row++) {
    for (let column = Math.max(left, 0); column < Math.min(right, 2 * count); column++) {
      const url = template.replace("{z}", `${zoom}`).replace("{x}", `${column % count}`).replace("{y}", `${row}`);
      const image = tileImages.get(url) ?? Object.assign(new Image(), { onload: camera.onMove, src: url });
      // A map keeps its order of insertion, so the first is the one used longest ago.
      tileImages.delete(url);
      tileImages.set(url, image);
      if (image.naturalWidth) pen.drawImage(image, ...camera.toScreen([column / count, row / count]), side, side);
    }
  }
  for (const url of [...tileImages.keys()].slice(0, -TILE.kept)) tileImages.delete(url);
}
