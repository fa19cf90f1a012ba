// A camera that orbits a point or flies, and tells a click from a drag.
import * as THREE from "three";

const RADIANS_PER_PIXEL = 0.005;
/** A press that moves no more pixels than this is a click. */
const CLICK_SLACK = 4;
/** @type {Record<string, number[]>} Right, forward and up. */
const MOVES = {
  KeyW: [0, 1, 0], KeyS: [0, -1, 0], KeyA: [-1, 0, 0], KeyD: [1, 0, 0], KeyE: [0, 0, 1], KeyQ: [0, 0, -1],
  ArrowUp: [0, 1, 0], ArrowDown: [0, -1, 0], ArrowLeft: [-1, 0, 0], ArrowRight: [1, 0, 0],
};

export class Rig {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {THREE.Vector3} up
   * @param {number} size Of the level.
   * @param {{ moved: () => void, clicked: (x: number, y: number) => void }} listener
   */
  constructor(canvas, up, size, listener) {
    this.canvas = canvas;
    this.size = size;
    this.listener = listener;
    this.camera = new THREE.PerspectiveCamera(45);
    this.camera.up.copy(up);
    this.east = new THREE.Vector3(1, 0, 0);
    this.north = up.clone().cross(this.east);
    this.yaw = 0.45;
    this.pitch = -0.95;
    /** From the eye to the point that it orbits. */
    this.distance = size;
    this.flies = false;
    /** @type {Set<string>} */
    this.held = new Set();
    this.isStepping = false;
    this.watchPointer();
    this.watchKeys();
  }

  /** @returns {THREE.Vector3} */
  forward() {
    const level = this.north.clone().applyAxisAngle(this.camera.up, this.yaw);
    return level.multiplyScalar(Math.cos(this.pitch)).addScaledVector(this.camera.up, Math.sin(this.pitch));
  }

  /** @returns {THREE.Vector3} */
  right() {
    return this.east.clone().applyAxisAngle(this.camera.up, this.yaw);
  }

  update() {
    const { camera, canvas } = this;
    camera.aspect = canvas.clientWidth / Math.max(canvas.clientHeight, 1);
    camera.near = this.flies ? this.size / 5000 : this.distance / 100;
    camera.far = camera.position.length() + 2 * this.size;
    camera.lookAt(this.forward().add(camera.position));
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    this.listener.moved();
  }

  /** @param {THREE.Vector3[]} points They come to fill the view. */
  frame(points) {
    if (points.length === 0) return;
    const middle = new THREE.Box3().setFromPoints(points).getCenter(new THREE.Vector3());
    const [forward, right] = [this.forward(), this.right()];
    const above = right.clone().cross(forward);
    const tall = 0.85 * Math.tan(THREE.MathUtils.degToRad(this.camera.fov / 2));
    const wide = (tall * this.canvas.clientWidth) / this.canvas.clientHeight;
    const offset = new THREE.Vector3();
    this.distance = points.reduce((most, point) => {
      offset.subVectors(point, middle);
      const needed = Math.max(Math.abs(offset.dot(right)) / wide, Math.abs(offset.dot(above)) / tall);
      return Math.max(most, needed - offset.dot(forward));
    }, this.size / 1000);
    this.camera.position.copy(middle).addScaledVector(forward, -this.distance);
    this.update();
  }

  /**
   * @param {THREE.Vector3} from
   * @param {THREE.Vector3} to
   */
  lookAlong(from, to) {
    const direction = to.clone().sub(from).normalize();
    this.yaw = Math.atan2(-direction.dot(this.east), direction.dot(this.north));
    this.pitch = THREE.MathUtils.clamp(Math.asin(direction.dot(this.camera.up)), -1.55, 1.55);
    this.distance = from.distanceTo(to);
    this.camera.position.copy(from);
    this.update();
  }

  /**
   * @param {number} across In pixels.
   * @param {number} down
   * @param {boolean} pans
   */
  drag(across, down, pans) {
    const [eye, before] = [this.camera.position, this.forward()];
    if (pans) {
      const scale = (2 * this.distance * Math.tan(THREE.MathUtils.degToRad(this.camera.fov / 2))) / this.canvas.clientHeight;
      eye.addScaledVector(this.right(), -across * scale).addScaledVector(this.right().cross(before), down * scale);
    } else {
      this.yaw -= across * RADIANS_PER_PIXEL;
      this.pitch = THREE.MathUtils.clamp(this.pitch - down * RADIANS_PER_PIXEL, -1.55, 1.55);
      if (!this.flies) eye.addScaledVector(before.sub(this.forward()), this.distance);
    }
    this.update();
  }

  /** @param {number} amount Positive is away. */
  zoom(amount) {
    const distance = THREE.MathUtils.clamp(this.distance * Math.exp(amount), this.size / 1000, this.size * 10);
    this.camera.position.addScaledVector(this.forward(), this.flies ? (-amount * this.size) / 8 : this.distance - distance);
    if (!this.flies) this.distance = distance;
    this.update();
  }

  watchPointer() {
    const { canvas } = this;
    /** @type {{ x: number, y: number, travel: number } | undefined} */
    let press;
    canvas.addEventListener("pointerdown", (event) => {
      press = { x: event.clientX, y: event.clientY, travel: 0 };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!press || !event.isPrimary) return;
      const [across, down] = [event.clientX - press.x, event.clientY - press.y];
      press = { x: event.clientX, y: event.clientY, travel: press.travel + Math.hypot(across, down) };
      if (press.travel > CLICK_SLACK) this.drag(across, down, event.buttons > 1 || event.shiftKey);
    });
    canvas.addEventListener("pointerup", (event) => {
      if (press && press.travel <= CLICK_SLACK && event.button === 0) this.listener.clicked(event.offsetX, event.offsetY);
      press = undefined;
    });
    canvas.addEventListener("pointercancel", () => (press = undefined));
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.0015 : 0.05));
    }, { passive: false });
  }

  watchKeys() {
    addEventListener("keydown", (event) => {
      const field = event.target instanceof HTMLInputElement ? event.target.type : "";
      const isForField = field === "search" || (field !== "" && event.code.startsWith("Arrow"));
      if (!(event.code in MOVES) || isForField || event.ctrlKey || event.metaKey) return;
      this.held.add(event.code);
      if (!this.isStepping) this.step(performance.now() - 16);
    });
    addEventListener("keyup", (event) => this.held.delete(event.code));
    addEventListener("blur", () => this.held.clear());
  }

  /** @param {number} last The time of the step before, in milliseconds. */
  step(last) {
    this.isStepping = this.held.size > 0;
    if (!this.isStepping) return;
    const now = performance.now();
    const length = ((this.flies ? this.size / 8 : this.distance / 2) * Math.min(now - last, 200)) / 1000;
    const ahead = this.flies ? this.forward() : this.camera.up.clone().cross(this.right());
    for (const key of this.held) {
      [this.right(), ahead, this.camera.up].forEach((axis, k) => this.camera.position.addScaledVector(axis, MOVES[key][k] * length));
    }
    this.update();
    requestAnimationFrame(() => this.step(now));
  }
}
