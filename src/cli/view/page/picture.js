// The level in 3D. Only the insides of cells are drawn, so near walls and ceilings never hide a floor.
import * as THREE from "three";

/** @import { Level, Portal } from "./level.js" */
/** @import { Sightline } from "./sightline.js" */

export const COLOURS = { picked: "#5fd7ff", seen: "#ffc247", second: "#ff5fa8", hidden: "#66738a", line: "#ffffff" };
export const RAMP = ["#3d5bb5", "#2fa5ad", "#a5d36a", "#ffd04d", "#f2482f"];

/**
 * @param {number} share From 0 to 1.
 * @returns {THREE.Color}
 */
export function heatColour(share) {
  const at = Math.min(share * (RAMP.length - 1), RAMP.length - 1.001);
  return new THREE.Color(RAMP[Math.floor(at)]).lerp(new THREE.Color(RAMP[Math.floor(at) + 1]), at % 1);
}

/**
 * @param {THREE.Vector3[]} points
 * @returns {THREE.BufferAttribute}
 */
function positionsOf(points) {
  return new THREE.BufferAttribute(new Float32Array(3 * points.length), 3).copyVector3sArray(points);
}

/**
 * @param {Portal[]} portals
 * @returns {THREE.Vector3[]} Two for each edge.
 */
function rimsOf(portals) {
  return portals.flatMap(({ corners }) => corners.flatMap((corner, at) => [corner, corners[(at + 1) % corners.length]]));
}

/**
 * @param {THREE.Vector3[]} corners Three for each triangle.
 * @param {THREE.Vector3} up
 * @returns {number[]} A brightness for each triangle: floors are brightest, and walls differ by direction.
 */
function shadesOf(corners, up) {
  const shades = [];
  const normal = new THREE.Vector3();
  for (let at = 0; at < corners.length; at += 3) {
    THREE.Triangle.getNormal(corners[at], corners[at + 1], corners[at + 2], normal);
    shades.push(0.45 + 0.45 * normal.dot(up) ** 2 + 0.2 * normal.x ** 2);
  }
  return shades;
}

export class Picture {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Level} level
   */
  constructor(canvas, level) {
    this.level = level;
    this.up = new THREE.Vector3().setComponent(level.header.up, 1);
    this.corners = level.cells.flatMap((cell) => cell.walls.concat(cell.openings));
    /** The cell of each triangle. */
    this.owners = level.cells.flatMap((cell, number) => Array((cell.walls.length + cell.openings.length) / 3).fill(number));
    this.boxes = level.cells.map((cell) => new THREE.Box3().setFromPoints(cell.walls));
    this.shades = shadesOf(this.corners, this.up);
    this.bounds = new THREE.Box3().setFromPoints(this.corners.concat(level.occluders));
    this.size = this.bounds.getSize(new THREE.Vector3()).length() || 1;
    this.roof = new THREE.Plane(this.up.clone().negate(), 0);
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
    this.renderer.setClearColor("#12151b");
    this.renderer.localClippingEnabled = true;
    this.scene = new THREE.Scene();
    this.positions = positionsOf(this.corners);
    this.colours = new THREE.BufferAttribute(new Uint8Array(3 * this.corners.length), 3, true);
    this.solid = this.addLayer(1);
    /** The openings of lit cells, so that a cell in mid-air shows too. */
    this.veil = this.addLayer(0.07);
    this.ghost = this.addLayer(0.22);
    /** Shows through everything else. */
    this.glow = this.addLayer(0.4);
    /** @type {THREE.Material} */ (this.glow.material).depthTest = false;
    this.glow.renderOrder = 1;
    this.occluders = this.addOccluders();
    // Thousands of bright outlines would bury the level.
    const opacity = THREE.MathUtils.clamp(200 / level.portals.length, 0.04, 0.8);
    // A room that is drawn as a closed box would cover its own doors.
    const depthTest = level.cells.filter((cell) => cell.openings.length > 0).length > level.cells.length / 2;
    this.rims = this.addLines({ opacity, depthTest, clippingPlanes: [this.roof] });
    this.passed = this.addLines({ color: COLOURS.second, depthTest: false });
    const material = new THREE.MeshBasicMaterial({ color: COLOURS.line, depthTest: false, transparent: true });
    this.beam = new THREE.Mesh(new THREE.CylinderBufferGeometry(1, 1, 1, 8), material);
    this.beam.renderOrder = this.passed.renderOrder = 2;
    this.scene.add(this.beam);
    this.cutRoof(1);
  }

  /**
   * @param {number} opacity
   * @returns {THREE.Mesh<THREE.BufferGeometry>} It draws those triangles of the cells that its index lists.
   */
  addLayer(opacity) {
    const geometry = new THREE.BufferGeometry().setAttribute("position", this.positions).setAttribute("color", this.colours);
    geometry.setIndex(new THREE.BufferAttribute(new Uint32Array(this.corners.length), 1));
    const mesh = new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({
      vertexColors: true, side: THREE.BackSide, clippingPlanes: [this.roof],
      opacity, transparent: opacity < 1, depthWrite: opacity === 1,
      polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1,
    }));
    this.scene.add(mesh);
    return mesh;
  }

  /** @returns {THREE.Mesh} */
  addOccluders() {
    const greys = shadesOf(this.level.occluders, this.up).flatMap((shade) => Array(9).fill(0.8 * shade));
    const geometry = new THREE.BufferGeometry().setAttribute("position", positionsOf(this.level.occluders));
    geometry.setAttribute("color", new THREE.Float32BufferAttribute(greys, 3));
    const mesh = new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({
      vertexColors: true, side: THREE.DoubleSide, clippingPlanes: [this.roof],
      opacity: 0.4, transparent: true, depthWrite: false,
      polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 2,
    }));
    this.scene.add(mesh);
    return mesh;
  }

  /**
   * @param {THREE.LineBasicMaterialParameters} style
   * @returns {THREE.LineSegments<THREE.BufferGeometry>}
   */
  addLines(style) {
    const material = new THREE.LineBasicMaterial({ transparent: true, depthWrite: false, ...style });
    const lines = new THREE.LineSegments(new THREE.BufferGeometry(), material);
    this.scene.add(lines);
    return lines;
  }

  /** @param {number} share Of the level's height that stays. */
  cutRoof(share) {
    const [low, high] = [this.bounds.min, this.bounds.max].map((corner) => corner.dot(this.up));
    this.roof.constant = low + (high - low) * share + this.size / 1e4;
  }

  /**
   * @param {Map<number, THREE.Color>} lit The cells to draw in full. The others become ghosts.
   * @param {number[]} picked Nothing covers these.
   * @param {boolean} closed Whether openings are drawn as walls.
   */
  paint(lit, picked, closed) {
    /** @type {Map<THREE.Mesh<THREE.BufferGeometry>, number[]>} */
    const indices = new Map([this.solid, this.veil, this.ghost, this.glow].map((layer) => [layer, []]));
    const hidden = new THREE.Color(COLOURS.hidden);
    let at = 0;
    this.level.cells.forEach((cell, number) => {
      const { r, g, b } = lit.get(number) ?? hidden;
      // Drawn in full, a street would cover the houses that it sees.
      const isSheer = number === picked[0] && [...lit.keys()].some((other) => this.encloses(number, other));
      const ofWalls = indices.get(lit.has(number) && !isSheer ? this.solid : this.ghost);
      const ofOpenings = closed ? ofWalls : picked.length > 0 && lit.has(number) ? indices.get(this.veil) : undefined;
      const ofGlow = picked.includes(number) ? indices.get(this.glow) : undefined;
      for (let corner = 0; corner < cell.walls.length + cell.openings.length; corner++, at++) {
        const shade = 255 * this.shades[Math.floor(at / 3)];
        this.colours.setXYZ(at, r * shade, g * shade, b * shade);
        (corner < cell.walls.length ? ofWalls : ofOpenings)?.push(at);
        ofGlow?.push(at);
      }
    });
    this.colours.needsUpdate = true;
    for (const [{ geometry }, listed] of indices) {
      const index = /** @type {THREE.BufferAttribute} */ (geometry.index);
      index.set(listed).needsUpdate = true;
      geometry.setDrawRange(0, listed.length);
    }
    this.outline(this.rims, this.level.portals.filter((portal) => portal.cells.some((cell) => lit.has(cell))));
  }

  /**
   * @param {number} outer
   * @param {number} inner
   * @returns {boolean}
   */
  encloses(outer, inner) {
    return outer !== inner && this.level.cells[outer].openings.length === 0 && this.boxes[outer].containsBox(this.boxes[inner]);
  }

  /**
   * @param {THREE.LineSegments<THREE.BufferGeometry>} lines
   * @param {Portal[]} portals
   */
  outline(lines, portals) {
    lines.geometry.dispose();
    lines.geometry = new THREE.BufferGeometry().setAttribute("position", positionsOf(rimsOf(portals)));
  }

  /** @param {Sightline | undefined} sightline */
  showSightline(sightline) {
    this.outline(this.passed, sightline?.portals ?? []);
    this.beam.visible = sightline !== undefined;
    if (!sightline) return;
    const [from, to] = sightline.ends;
    this.beam.position.lerpVectors(from, to, 0.5);
    this.beam.scale.y = from.distanceTo(to);
    this.beam.quaternion.setFromUnitVectors(new THREE.Vector3(0, 1, 0), to.clone().sub(from).normalize());
  }

  /** @returns {number[]} The cells that are drawn lit, ascending, from what the renderer is given. */
  litCells() {
    const corners = [this.solid, this.veil, this.glow].flatMap(({ geometry }) => Array.from(geometry.index?.array ?? []).slice(0, geometry.drawRange.count));
    return [...new Set(corners.map((corner) => this.owners[Math.floor(corner / 3)]))].sort((a, b) => a - b);
  }

  /**
   * @param {THREE.Vector2} spot From -1 to 1 across the view.
   * @param {THREE.Camera} camera
   * @returns {number | undefined} The cell there. A lit one goes before any ghost.
   */
  cellAt(spot, camera) {
    const caster = new THREE.Raycaster();
    caster.setFromCamera(spot, camera);
    const hits = [this.solid, this.veil, this.glow, this.ghost].flatMap((layer) => caster.intersectObject(layer));
    const face = hits.find((hit) => this.roof.distanceToPoint(hit.point) >= 0)?.face;
    return face ? this.owners[Math.floor(face.a / 3)] : undefined;
  }

  /** @param {THREE.Camera} camera */
  draw(camera) {
    const { renderer, beam } = this;
    const [canvas, size] = [renderer.domElement, renderer.getSize(new THREE.Vector2())];
    if (size.x !== canvas.clientWidth || size.y !== canvas.clientHeight || renderer.getPixelRatio() !== devicePixelRatio) {
      renderer.setDrawingBufferSize(canvas.clientWidth, canvas.clientHeight, devicePixelRatio);
    }
    // About as many pixels wide from any distance.
    beam.scale.x = beam.scale.z = camera.position.distanceTo(beam.position) / 600;
    renderer.render(this.scene, camera);
  }
}
