// The sightline of a pair, cut out of a longer one that passes both cells.
import * as THREE from "three";

/** @import { Level, Portal } from "./level.js" */

/**
 * @typedef {object} Sightline
 * @property {Portal[]} portals
 * @property {THREE.Vector3[]} crossings One for each portal.
 * @property {THREE.Vector3[]} ends A little way into each of the two cells.
 */

/**
 * @param {Portal} portal
 * @returns {THREE.Plane} It faces the portal's second cell.
 */
function planeOf({ corners }) {
  const normal = new THREE.Vector3();
  const offsets = corners.map((corner) => corner.clone().sub(corners[0]));
  for (let at = 2; at < corners.length; at++) normal.add(offsets[at - 1].clone().cross(offsets[at]));
  return new THREE.Plane().setFromNormalAndCoplanarPoint(normal.normalize(), corners[0]);
}

/**
 * @param {Portal} portal
 * @returns {THREE.Box3}
 */
function boxOf({ corners }) {
  return new THREE.Box3().setFromPoints(corners);
}

/**
 * @param {Portal} portal
 * @param {THREE.Vector3} point
 * @param {THREE.Vector3} direction
 * @returns {THREE.Vector3} Where the line meets the portal's plane.
 */
function crossing(portal, point, direction) {
  const plane = planeOf(portal);
  const far = -plane.distanceToPoint(point) / plane.normal.dot(direction);
  return point.clone().addScaledVector(direction, Number.isFinite(far) ? far : 0);
}

/**
 * @param {Portal} portal
 * @param {number[]} shares
 * @returns {THREE.Vector3}
 */
function pointOn(portal, shares) {
  const box = boxOf(portal);
  const size = box.getSize(new THREE.Vector3());
  const point = box.min.clone();
  shares.forEach((share, turn) => {
    const axis = (portal.axis + 1 + turn) % 3;
    point.setComponent(axis, point.getComponent(axis) + share * size.getComponent(axis));
  });
  return crossing(portal, point, new THREE.Vector3().setComponent(portal.axis, 1));
}

/**
 * @param {Level} level
 * @param {number} from
 * @param {number} to Another cell.
 * @returns {Sightline | undefined} None if the pair is hidden or in doubt.
 */
export function findSightline(level, from, to) {
  for (const [number, line] of level.lines.entries()) {
    const cells = [line.start];
    const all = line.exits.map((exit, step) => {
      const portal = level.cells[cells[step]].exits[exit];
      cells.push(portal.cells[portal.cells[0] === cells[step] ? 1 : 0]);
      return portal;
    });
    const [first, last] = [cells.indexOf(from), cells.indexOf(to)];
    if (first < 0 || last < 0) continue;
    const shares = level.lineEnds.slice(4 * number, 4 * number + 4);
    const start = pointOn(all[0], shares.slice(0, 2));
    const direction = pointOn(all[all.length - 1], shares.slice(2)).sub(start).normalize();
    if (all.length === 1) direction.copy(planeOf(all[0]).normal).multiplyScalar(all[0].cells[0] === line.start ? 1 : -1);
    const portals = all.slice(Math.min(first, last), Math.max(first, last));
    if (first > last) {
      portals.reverse();
      direction.negate();
    }
    // The ends are rounded, which moves the crossing of a portal that the line nearly lies in.
    const crossings = portals.map((portal) => boxOf(portal).clampPoint(crossing(portal, start, direction), new THREE.Vector3()));
    const ends = [0, portals.length - 1].map((at, end) => {
      const overshoot = boxOf(portals[at]).getSize(new THREE.Vector3()).length() / 6;
      return crossings[at].clone().addScaledVector(direction, end === 0 ? -overshoot : overshoot);
    });
    return { portals, crossings, ends };
  }
  return undefined;
}
