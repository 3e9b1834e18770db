// Buttons, menus and long lists, and the keyboard's place among them.
import { element, find } from "../../writers/html/dom.js";

/** A long list gets this many more items whenever its end comes into sight. */
const BATCH = 50;

/** @param {string} selector */
export const field = (selector) => /** @type {HTMLInputElement} */ (find(selector));

/** @param {string} selector */
export const dialogAt = (selector) => /** @type {HTMLDialogElement} */ (find(selector));

/**
 * @param {string} text
 * @param {() => unknown} onPress
 * @param {string} key Finds the button again after it has been drawn anew.
 */
export function button(text, onPress, key = "") {
  const made = element("button", "", text);
  made.type = "button";
  made.dataset.key = key;
  made.addEventListener("click", onPress);
  return made;
}

/** Unlike `disabled`, this leaves the focus where it is. @param {string} selector @param {boolean} isOn */
export function enable(selector, isOn) {
  find(selector).ariaDisabled = String(!isOn);
}

/** @param {string} selector @param {() => unknown} action */
export function onPress(selector, action) {
  find(selector).addEventListener("click", () => find(selector).ariaDisabled !== "true" && action());
}

/** @param {string} key @param {FocusOptions} [options] */
export function focusOn(key, options) {
  const found = /** @type {HTMLElement | null} */ (document.querySelector(`[data-key="${CSS.escape(key)}"]`));
  found?.focus(options);
  return found;
}

/** Draws, and gives the focus to the control that replaces the one that had it. @param {() => void} draw */
export function keepingFocus(draw) {
  const before = /** @type {HTMLElement | null} */ (document.activeElement);
  draw();
  if (before?.dataset.key && !before.isConnected) focusOn(before.dataset.key, { preventScroll: true });
}

/**
 * Fills a list as it is scrolled through.
 * @template Item
 * @param {HTMLElement} list
 * @param {Item[]} items
 * @param {(item: Item, index: number) => HTMLElement} draw
 * @param {number} reached The index of an item that must be there from the start.
 */
export function fillLazily(list, items, draw, reached = 0) {
  const end = new IntersectionObserver((seen) => seen.some((it) => it.isIntersecting) && extend(BATCH));
  /** @param {number} count */
  function extend(count) {
    end.disconnect();
    const from = list.childElementCount;
    items.slice(from, from + count).forEach((item, index) => list.append(draw(item, from + index)));
    if (list.lastElementChild && list.childElementCount < items.length) end.observe(list.lastElementChild);
  }
  list.replaceChildren();
  extend(reached + BATCH);
}
