// What is picked, and the controls that change it.
import * as THREE from "three";
import { Rig } from "./camera.js";
import { rowOf, unpackLevel } from "./level.js";
import { Panel, element, input } from "./panel.js";
import { COLOURS, Picture } from "./picture.js";
import { findSightline } from "./sightline.js";

/** @import { Level } from "./level.js" */
/** @import { Sightline } from "./sightline.js" */

class Viewer {
  /** @param {Level} level */
  constructor(level) {
    this.level = level;
    /** @type {number[]} No cell, one or two. */
    this.picked = [];
    /** @type {Sightline | undefined} */
    this.sightline = undefined;
    this.isStale = false;
    this.canvas = /** @type {HTMLCanvasElement} */ (element("canvas"));
    this.panel = new Panel(level, (cell) => {
      this.select([...this.picked.slice(0, 1), cell]);
      this.frame();
    });
    this.picture = new Picture(this.canvas, level);
    this.rig = new Rig(this.canvas, this.picture.up, this.picture.size, {
      moved: () => this.redraw(),
      clicked: (x, y) => this.click(x, y),
    });
    const extent = this.picture.bounds.getSize(new THREE.Vector3());
    // The level's longer side goes across the screen.
    if (Math.abs(extent.dot(this.rig.north)) > extent.x) this.rig.yaw += Math.PI / 2;
    this.watchControls();
    this.applyControls();
    this.frame();
  }

  /** Draws at most once a frame, and only after a change. */
  redraw() {
    if (this.isStale) return;
    this.isStale = true;
    requestAnimationFrame(() => {
      this.isStale = false;
      this.picture.draw(this.rig.camera);
    });
  }

  /**
   * @param {number} x In pixels of the canvas.
   * @param {number} y
   * @returns {number | undefined}
   */
  cellAt(x, y) {
    const spot = new THREE.Vector2((2 * x) / this.canvas.clientWidth - 1, 1 - (2 * y) / this.canvas.clientHeight);
    return this.picture.cellAt(spot, this.rig.camera);
  }

  /**
   * A third click starts again, and a click on nothing clears.
   * @param {number} x
   * @param {number} y
   */
  click(x, y) {
    const cell = this.cellAt(x, y);
    const kept = this.picked.length === 1 ? this.picked : [];
    this.select(cell === undefined ? [] : [...kept, cell]);
  }

  /** @param {number[]} cells */
  select(cells) {
    this.picked = [...new Set(cells)];
    const [first, second] = [this.picked.at(0), this.picked.at(1)];
    const row = first === undefined ? [] : rowOf(this.level.cells[first]);
    this.panel.showCell(first, row);
    this.sightline = undefined;
    /** @type {Map<number, THREE.Color>} */
    const lit = new Map(first === undefined ? this.panel.heats.entries() : row.map((cell) => [cell, new THREE.Color(COLOURS.seen)]));
    if (first !== undefined) lit.set(first, new THREE.Color(COLOURS.picked));
    if (first !== undefined && second !== undefined) {
      const isVisible = lit.has(second);
      if (isVisible) this.sightline = findSightline(this.level, first, second);
      this.panel.showPair(first, second, isVisible, this.sightline);
      lit.set(second, new THREE.Color(COLOURS.second).multiplyScalar(isVisible ? 1 : 0.45));
    }
    this.picture.paint(lit, this.picked, input("partitions").checked);
    this.picture.showSightline(this.sightline);
    this.redraw();
  }

  /** Brings the picked pair into view, or else all that is lit. */
  frame() {
    const cells = (this.picked.length === 2 ? this.picked : this.picture.litCells()).map((cell) => this.level.cells[cell]);
    this.rig.frame(cells.flatMap((cell) => cell.walls.concat(cell.openings)));
  }

  applyControls() {
    this.rig.flies = input("fly").checked;
    this.picture.cutRoof(input("roof").valueAsNumber);
    this.picture.rims.visible = input("portals").checked;
    this.picture.occluders.visible = input("occluders").checked;
    this.select(this.picked);
    this.rig.update();
  }

  /**
   * @param {string} query
   * @returns {number} A cell's number, or -1.
   */
  find(query) {
    const labels = this.level.cells.map((cell) => cell.label.toLowerCase());
    const wanted = query.trim().toLowerCase();
    if (/^\d+$/.test(wanted) && Number(wanted) < labels.length) return Number(wanted);
    return labels.includes(wanted) ? labels.indexOf(wanted) : labels.findIndex((label) => label.includes(wanted));
  }

  watchControls() {
    element("tools").addEventListener("change", () => this.applyControls());
    element("roof").addEventListener("input", () => {
      this.picture.cutRoof(input("roof").valueAsNumber);
      this.redraw();
    });
    element("frame").addEventListener("click", () => this.frame());
    element("clear").addEventListener("click", () => this.select([]));
    element("follow").addEventListener("click", () => {
      input("fly").checked = this.rig.flies = true;
      if (this.sightline) this.rig.lookAlong(this.sightline.ends[0], this.sightline.ends[1]);
    });
    const query = input("query");
    query.addEventListener("input", () => query.setCustomValidity(""));
    element("find").addEventListener("submit", (event) => {
      event.preventDefault();
      const cell = this.find(query.value);
      query.setCustomValidity(cell < 0 ? "No cell has this number or name." : "");
      if (!query.reportValidity() || query.value === "") return;
      query.value = "";
      this.panel.pick(cell);
    });
    addEventListener("keydown", (event) => {
      if (event.code === "Escape") this.select([]);
      if (event.code === "KeyF" && event.target !== query && !event.ctrlKey && !event.metaKey) this.frame();
    });
    new ResizeObserver(() => this.rig.update()).observe(this.canvas);
  }
}

try {
  const viewer = new Viewer(await unpackLevel(element("data").textContent ?? ""));
  // For the browser's console, and for tests.
  Object.assign(window, { stabvis: viewer });
} catch (error) {
  element("failure").textContent = `The level cannot be drawn (${error}). This page needs a current browser with WebGL turned on.`;
  element("failure").hidden = false;
  throw error;
}
