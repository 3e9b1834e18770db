// Tells the user what went wrong.
import { element, find } from "../../writers/html/dom.js";
import { button } from "./controls.js";

export const clearNotice = () => find("#notice").replaceChildren();

/** @param {string} text */
export function notify(text) {
  find("#notice").replaceChildren(element("p", "", text), button("Dismiss", clearNotice));
}

/** @param {unknown} failure */
export const messageOf = (failure) => (failure instanceof Error ? failure.message : String(failure));

/** @param {unknown} failure */
export const report = (failure) => notify(messageOf(failure));
