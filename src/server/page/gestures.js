// Turns mouse, touch and keys on the map into a few actions. Points are in CSS pixels.

/**
 * @typedef {import("./network.js").Point} Point
 * @typedef {import("./places.js").Side} Side
 *
 * @typedef {object} Actions
 * @property {(from: Point, to: Point, zoom: number) => void} move carries the map along
 * @property {() => void} showAll
 * @property {(at: Point | null) => void} hover
 * @property {(at: Point, side: Side | "chosen" | "other") => void} place
 * @property {(at: Point, orNearest: boolean) => boolean} remove false if no place is there
 * @property {(at: Point) => void} toggleClosure
 * @property {(at: Point) => Drag | null} grab
 *
 * @typedef {{carry: (at: Point) => void, drop: (at: Point | null) => void}} Drag null cancels
 */

const CLICK_SLOP = 5;
const KEY_STEP = 60;
export const ZOOM_STEP = 1.6;

/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @type {(a: Point, b: Point) => Point} */
const between = (a, b) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

/** @type {(surface: HTMLElement, event: MouseEvent) => Point} */
function pointOf(surface, event) {
  const { left, top } = surface.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/**
 * @param {HTMLElement} surface
 * @param {Actions} actions
 */
function followPointers(surface, actions) {
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  /** @type {Drag | null} */
  let drag = null;
  let clicking = false;

  surface.addEventListener("pointerdown", (event) => {
    surface.classList.remove("keyed");
    if (event.button !== 0) return;
    const at = pointOf(surface, event);
    pointers.set(event.pointerId, at);
    surface.setPointerCapture(event.pointerId);
    clicking = pointers.size === 1;
    drag?.drop(null);
    drag = clicking ? actions.grab(at) : null;
  });
  surface.addEventListener("pointermove", (event) => {
    const at = pointOf(surface, event), last = pointers.get(event.pointerId);
    actions.hover(last ? null : at);
    if (!last || (clicking && distance(last, at) < CLICK_SLOP)) return;
    clicking = false;
    surface.classList.add("dragging");
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, at);
    if (drag) drag.carry(at);
    else if (!other) actions.move(last, at, 1);
    else {
      const zoom = Math.max(distance(at, other), 1) / Math.max(distance(last, other), 1);
      actions.move(between(last, other), between(at, other), zoom);
    }
  });
  /** @param {PointerEvent} event */
  const release = (event) => {
    if (!pointers.delete(event.pointerId)) return;
    const at = event.type === "pointerup" ? pointOf(surface, event) : null;
    if (!clicking) drag?.drop(at);
    else if (at) actions.place(at, event.shiftKey ? "other" : "chosen");
    drag = null;
    clicking = false;
    surface.classList.remove("dragging");
  };
  surface.addEventListener("pointerup", release);
  surface.addEventListener("pointercancel", release);
  surface.addEventListener("pointerleave", () => actions.hover(null));
}

/**
 * @param {HTMLElement} surface
 * @param {Actions} actions
 */
function followKeys(surface, actions) {
  surface.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const middle = { x: surface.clientWidth / 2, y: surface.clientHeight / 2 };
    const step = event.shiftKey ? KEY_STEP / 10 : KEY_STEP;
    /** @type {(across: number, down: number) => void} */
    const pan = (across, down) => (
      actions.move({ x: middle.x + across * step, y: middle.y + down * step }, middle, 1));
    switch (event.key.toLowerCase()) {
      case "arrowleft": pan(-1, 0); break;
      case "arrowright": pan(1, 0); break;
      case "arrowup": pan(0, -1); break;
      case "arrowdown": pan(0, 1); break;
      case "+": case "=": actions.move(middle, middle, ZOOM_STEP); break;
      case "-": actions.move(middle, middle, 1 / ZOOM_STEP); break;
      case "0": actions.showAll(); break;
      case "s": actions.place(middle, "supply"); break;
      case "d": actions.place(middle, "demand"); break;
      case "c": actions.toggleClosure(middle); break;
      case "delete": case "backspace": actions.remove(middle, true); break;
      default: return;
    }
    event.preventDefault();
    surface.classList.add("keyed");
    actions.hover(middle);
  });
  // Not :focus-visible, which Shift alone brings on.
  surface.addEventListener("keyup", ({ key }) => {
    if (key === "Tab") surface.classList.add("keyed");
  });
  surface.addEventListener("blur", () => actions.hover(null));
}

/**
 * @param {HTMLElement} surface
 * @param {Actions} actions
 */
export function followGestures(surface, actions) {
  followPointers(surface, actions);
  followKeys(surface, actions);
  surface.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 33);
    const at = pointOf(surface, event);
    // A pinch on a touchpad arrives as a wheel with Ctrl held, in much smaller steps.
    actions.move(at, at, Math.exp(-pixels / (event.ctrlKey ? 100 : 350)));
  }, { passive: false });
  surface.addEventListener("contextmenu", (event) => {
    if (actions.remove(pointOf(surface, event), false)) event.preventDefault();
  });
}
