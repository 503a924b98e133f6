// Long work is written as a generator that yields often, and run a few milliseconds at a time.

/** @typedef {Generator<void, void, void>} Work */

/**
 * @param {Work} work
 * @param {number} milliseconds
 * @returns {boolean} whether it has finished
 */
export function advance(work, milliseconds) {
  const deadline = performance.now() + milliseconds;
  while (!work.next().done) {
    if (performance.now() >= deadline) return false;
  }
  return true;
}

/** @param {Work} work */
export async function finish(work) {
  while (!advance(work, 40)) await new Promise((resolve) => setTimeout(resolve));
}
