// Antialiased lines written straight into pixels. A canvas path of a few hundred thousand segments
// blocks the page when the browser gets round to it; this can stop after any line.
import { themeColour } from "./dom.js";

/** @type {(colour: string) => number[]} */
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/**
 * Red, green, blue and alpha for each of 256 shades, blended between a theme's #rrggbb colours.
 * @param {string} name
 */
export function palette(name) {
  const stops = themeColour(name).split(/\s+/).map(channels);
  const colours = new Uint8ClampedArray(4 * 256).fill(255);
  for (let shade = 0; shade < 256; shade++) {
    const along = (shade / 255) * (stops.length - 1);
    const below = stops[Math.floor(along)], above = stops[Math.ceil(along)];
    colours.set(below.map((value, i) => value + (above[i] - value) * (along % 1)), 4 * shade);
  }
  return colours;
}

export class Raster {
  /**
   * @param {ImageData} image is cleared
   * @param {Uint8ClampedArray} colours from `palette`
   * @param {number} thickness in pixels
   * @param {number} opacity
   */
  constructor(image, colours, thickness, opacity) {
    this.bytes = new Uint8Array(image.data.buffer).fill(0);
    this.width = image.width;
    this.height = image.height;
    this.colours = colours;
    this.thickness = thickness;
    this.opacity = opacity;
    /** Grows with the work done, so that a caller knows when to pause. */
    this.effort = 0;
  }

  /**
   * A line whose shade changes evenly from one end to the other.
   * @param {number} x0 @param {number} y0 @param {number} shade0
   * @param {number} x1 @param {number} y1 @param {number} shade1
   */
  line(x0, y0, shade0, x1, y1, shade1) {
    const { width, height } = this;
    this.effort++;
    if ((x0 < 0 && x1 < 0) || (y0 < 0 && y1 < 0)) return;
    if ((x0 > width && x1 > width) || (y0 > height && y1 > height)) return;
    if (Math.abs(x1 - x0) >= Math.abs(y1 - y0)) {
      if (x0 < x1) this.sweep(false, x0, y0, shade0, x1, y1, shade1);
      else if (x1 < x0) this.sweep(false, x1, y1, shade1, x0, y0, shade0);
    } else if (y0 < y1) this.sweep(true, y0, x0, shade0, y1, x1, shade1);
    else if (y1 < y0) this.sweep(true, y1, x1, shade1, y0, x0, shade0);
  }

  /**
   * Steps along the line's longer axis u, and inks each pixel by the share of it that is covered.
   * @param {boolean} steep whether u is the vertical axis
   * @param {number} u0 @param {number} v0 @param {number} shade0
   * @param {number} u1 @param {number} v1 @param {number} shade1
   */
  sweep(steep, u0, v0, shade0, u1, v1, shade1) {
    const { bytes, colours, width, height } = this;
    const uStride = steep ? 4 * width : 4, vStride = steep ? 4 : 4 * width;
    const uEnd = Math.min(u1, steep ? height : width), vLimit = steep ? width : height;
    const slope = (v1 - v0) / (u1 - u0), fade = (shade1 - shade0) / (u1 - u0);
    const half = (this.thickness / 2) * Math.sqrt(1 + slope * slope);
    for (let u = Math.max(u0, 0) | 0; u < uEnd; u++) {
      const enter = Math.max(u, u0), leave = Math.min(u + 1, u1);
      const along = (enter + leave) / 2 - u0;
      const low = Math.max(v0 + slope * along - half, 0);
      const high = Math.min(v0 + slope * along + half, vLimit);
      const colour = 4 * ((shade0 + fade * along) | 0);
      const ink = (leave - enter) * this.opacity;
      this.effort++;
      if (low >= high) continue;
      for (let v = low | 0; v < high; v++) {
        const at = u * uStride + v * vStride;
        const cover = ink * (Math.min(v + 1, high) - Math.max(v, low));
        bytes[at] = colours[colour];
        bytes[at + 1] = colours[colour + 1];
        bytes[at + 2] = colours[colour + 2];
        bytes[at + 3] += cover * (255 - bytes[at + 3]) + 0.5;
      }
    }
  }
}
