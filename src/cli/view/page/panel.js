// The text beside the picture. Names only ever become text nodes.
import { COLOURS, RAMP, heatColour } from "./picture.js";

/** @import { Level } from "./level.js" */
/** @import { Sightline } from "./sightline.js" */

const WORST_LISTED = 20;

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @param {string} id
 * @returns {HTMLInputElement}
 */
export function input(id) {
  return /** @type {HTMLInputElement} */ (element(id));
}

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 * @returns {HTMLElement}
 */
function create(tag, ...children) {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

/**
 * @param {number} count
 * @param {string} noun
 * @returns {string}
 */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

export class Panel {
  /**
   * @param {Level} level
   * @param {(cell: number) => void} pick
   */
  constructor(level, pick) {
    const { header, cells, portals, occluders } = level;
    this.level = level;
    this.pick = pick;
    const ranked = [...cells.keys()].sort((a, b) => cells[b].sees - cells[a].sees);
    const [most, least] = [ranked[0], ranked[ranked.length - 1]].map((cell) => cells[cell]?.sees ?? 0);
    this.heats = cells.map((cell) => heatColour((cell.sees - least) / Math.max(most - least, 1)));
    const mean = cells.reduce((sum, cell) => sum + cell.sees, 0) / Math.max(cells.length, 1);
    const sizes = [counted(cells.length, "cell"), counted(portals.length, "portal")];
    const drawn = occluders.length / 3 < header.triangles ? ` (the ${(occluders.length / 3).toLocaleString("en")} largest are drawn)` : "";
    if (header.triangles > 0) sizes.push(counted(header.triangles, "occluding triangle") + drawn);
    document.title = `${header.title} – stabvis`;
    element("title").textContent = header.title;
    element("summary").textContent = `${sizes.join(", ")}. A cell sees ${mean.toFixed(1)} on average.`;
    element("least").textContent = String(least);
    element("most").textContent = String(most);
    element("ramp").style.background = `linear-gradient(to right, ${RAMP.join()})`;
    for (const [name, colour] of Object.entries(COLOURS)) document.getElementById(`key-${name}`)?.style.setProperty("background", colour);
    element("occluders-tool").hidden = occluders.length === 0;
    element("partitions-tool").hidden = cells.every((cell) => cell.openings.length === 0);
    this.list("worst", ranked.slice(0, WORST_LISTED));
  }

  /**
   * @param {string} id
   * @param {number[]} cells
   */
  list(id, cells) {
    const items = new DocumentFragment();
    for (const cell of cells) {
      const { label, sees } = this.level.cells[cell];
      const swatch = create("i");
      swatch.style.background = this.heats[cell].getStyle();
      const button = create("button", swatch, create("span", label), create("b", `sees ${sees}`));
      button.dataset.cell = String(cell);
      button.title = `cell ${cell}`;
      button.addEventListener("click", () => this.pick(cell));
      items.append(create("li", button));
    }
    element(id).replaceChildren(items);
  }

  /**
   * @param {number | undefined} cell
   * @param {number[]} row
   */
  showCell(cell, row) {
    for (const id of ["selection", "key"]) element(id).hidden = cell === undefined;
    for (const id of ["overview", "heat"]) element(id).hidden = cell !== undefined;
    element("pair").hidden = true;
    if (cell === undefined) return;
    const { cells } = this.level;
    element("selected").textContent = cells[cell].label;
    element("sees").textContent = `Sees ${counted(row.length, "cell")}, ${Math.round((100 * row.length) / cells.length)}% of the level.`;
    this.list("seen", row);
  }

  /**
   * @param {number} first
   * @param {number} second
   * @param {boolean} isVisible
   * @param {Sightline | undefined} sightline
   */
  showPair(first, second, isVisible, sightline) {
    const { cells, header } = this.level;
    const reason = sightline
      ? `visible through ${counted(sightline.portals.length, "portal")}:`
      : isVisible
        ? "counted as visible: the bake found no sightline, but could not rule one out."
        : `hidden. To see what stops the lines, run: stabvis explain ${header.title} ${first} ${second}`;
    element("verdict").textContent = `${cells[second].label} is ${reason}`;
    const steps = sightline?.crossings.map((point, at) => {
      const place = point.toArray().map((offset, axis) => Number((offset + header.origin[axis]).toFixed(1)));
      return create("li", `${sightline.portals[at].label} (${place.join(" ")})`);
    });
    element("steps").replaceChildren(...(steps ?? []));
    element("follow").hidden = !sightline;
    element("pair").hidden = false;
    element("pair").scrollIntoView({ block: "nearest" });
  }
}
