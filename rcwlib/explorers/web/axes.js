// Scales and ticks.
import { tickLabel } from "./format.js";

/**
 * @typedef {{label: string, low: ?number, high: ?number, log: boolean, names: string[], step: ?number}} Axis
 * @typedef {{place: (value: number) => number, ticks: [number, string][]}} Scale
 */

/**
 * @param {number} span
 * @param {number} count
 * @returns {number} 1, 2 or 5 times a power of ten, which cuts the span into at most `count` parts.
 */
function roundStep(span, count) {
  const power = 10 ** Math.floor(Math.log10(span / count));
  return power * [1, 2, 5, 10].find((factor) => span / (power * factor) <= count + 1e-9);
}

/**
 * @param {Axis} axis
 * @param {number[]} data The values that an open end must reach.
 * @param {number} from The pixel of the low end.
 * @param {number} to The pixel of the high end.
 * @param {number} room The pixels that a tick needs.
 * @returns {Scale}
 */
export function makeScale(axis, data, from, to, room) {
  const warp = axis.log ? Math.log10 : (/** @type {number} */ value) => value;
  const known = data.map(warp).filter(Number.isFinite);
  let low = axis.low === null ? Math.min(...known) : warp(axis.low);
  let high = axis.high === null ? Math.max(...known) : warp(axis.high);
  if (!Number.isFinite(low)) low = 0;
  if (high === low && axis.low === null) [low, high] = [low - 1, high + 1];
  if (!(high > low)) high = low + 1;

  const count = Math.max(2, Math.floor(Math.abs(to - from) / room));
  let step = axis.log ? Math.ceil((high - low) / count) : roundStep(high - low, count);
  if (axis.step) step = axis.step * Math.ceil((high - low) / count / axis.step);
  const snap = axis.log ? 1 : step / 2;
  if (axis.low === null) low = snap * Math.floor(low / snap + 1e-9);
  if (axis.high === null) high = snap * Math.ceil(high / snap - 1e-9);

  /** @type {[number, string][]} */
  const ticks = axis.names.map((name, position) => [position, name]);
  if (!ticks.length) {
    for (let i = Math.ceil(low / step - 1e-9); i * step <= high + 1e-9 * step; i++) {
      const value = axis.log ? 10 ** (i * step) : i * step;
      ticks.push([value, tickLabel(value)]);
    }
  }
  const place = (/** @type {number} */ value) => {
    const share = (warp(axis.log ? Math.max(value, 1e-300) : value) - low) / (high - low);
    return Math.round((from + Math.min(Math.max(share, -5), 5) * (to - from)) * 10) / 10;
  };
  return { place, ticks };
}
