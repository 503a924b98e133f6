// Finds room for labels: never on another label or a marker, and as little as may be on the plan.

/** @typedef {import("./network.js").Point} Point */

const CELL = 3;
const HALF_HEIGHT = 5.5;
/** A label is kept this far from other nodes, so that it is not taken for theirs. */
const CLEARANCE = 4;
/** What it costs to cover a cell. */
export const AVOID = 1, NODE = 16, FORBID = 4096;
/** In order of preference. */
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];

export class LabelSpace {
  /** @param {{width: number, height: number}} size */
  constructor({ width, height }) {
    this.columns = Math.ceil(width / CELL);
    this.rows = Math.ceil(height / CELL);
    this.cells = new Uint16Array(this.columns * this.rows);
  }

  /**
   * Visits the cells under a box; -1 stands for those beyond the edge of the map.
   * @param {Point} centre
   * @param {number} halfWidth
   * @param {number} halfHeight
   * @param {(cell: number) => void} visit
   */
  under({ x, y }, halfWidth, halfHeight, visit) {
    const left = Math.round((x - halfWidth) / CELL), right = Math.round((x + halfWidth) / CELL);
    const top = Math.round((y - halfHeight) / CELL), bottom = Math.round((y + halfHeight) / CELL);
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        const inside = row >= 0 && row < this.rows && column >= 0 && column < this.columns;
        visit(inside ? row * this.columns + column : -1);
      }
    }
  }

  /**
   * @param {Point} centre
   * @param {number} halfWidth
   * @param {number} halfHeight
   * @param {number} weight AVOID, NODE or FORBID
   */
  mark(centre, halfWidth, halfHeight, weight) {
    this.under(centre, halfWidth, halfHeight, (cell) => {
      if (cell >= 0) this.cells[cell] |= weight;
    });
  }

  /**
   * @param {Point[]} line
   * @param {number} width
   */
  avoidLine(line, width) {
    const half = Math.max(width, CELL) / 2;
    for (let i = 1; i < line.length; i++) {
      const { x, y } = line[i - 1], dx = line[i].x - x, dy = line[i].y - y;
      // The cap bounds the work when the map is zoomed far in.
      const steps = Math.min(Math.ceil((Math.abs(dx) + Math.abs(dy)) / (2 * half)), 100);
      for (let step = 0; step < steps; step++) {
        this.mark({ x: x + (dx * step) / steps, y: y + (dy * step) / steps }, half, half, AVOID);
      }
    }
  }

  /**
   * Takes the best room beside a point.
   * @param {Point} at
   * @param {number} gap
   * @param {number} width of the text
   * @param {number} limit the cost at which the label is better left out
   * @returns {Point | null} the middle of the text
   */
  claim(at, gap, width, limit) {
    let best = null, least = limit;
    for (const [across, down] of SIDES) {
      const reach = across && down ? 0.7 * gap : gap;
      const centre = { x: at.x + across * (reach + width / 2),
                       y: at.y + down * (reach + HALF_HEIGHT) };
      let penalty = 0;
      const outward = { x: centre.x + across * CLEARANCE, y: centre.y };
      this.under(outward, width / 2 + CLEARANCE, HALF_HEIGHT, (cell) => {
        penalty += cell < 0 ? FORBID : this.cells[cell];
      });
      if (penalty < least) [best, least] = [centre, penalty];
      if (!least) break;
    }
    if (best) this.mark(best, width / 2 + 2, HALF_HEIGHT + 1, FORBID);
    return best;
  }
}
