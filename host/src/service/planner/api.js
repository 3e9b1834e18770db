// Calls the service: asks for its token, waits while it is busy, and words its refusals.
import { find } from "../../writers/html/dom.js";
import { dialogAt, field } from "./controls.js";
import { clearNotice, notify } from "./notice.js";

/** @typedef {{source: string, row: number, column: string | null}} Location */

/** How often a request is sent again to a service that is busy. */
const RETRIES = 5;
const TOKEN = "myrmex token";

/** @type {Record<number, string | undefined>} */
const OPENINGS = {
  403: "The service does not answer at this address: ",
  413: "This is more than the service takes: ",
  502: "The road server failed: ",
  503: "The service is still busy, so try again later: ",
};

export class Refusal extends Error {
  /** @param {string} message @param {number} status 0 if there was no reply. @param {Location | null} location */
  constructor(message, status, location = null) {
    super(message);
    this.status = status;
    this.location = location;
  }
}

/** @param {number} seconds */
export const pause = (seconds) => new Promise((done) => setTimeout(done, 1000 * seconds));

/** All requests that lack the token wait for one answer. @type {Promise<boolean> | null} */
let asking = null;

/** Whether the user gave one. It is kept only as long as the tab. @returns {Promise<boolean>} */
function askForToken() {
  const dialog = dialogAt("#token");
  find("#token p").textContent = sessionStorage.getItem(TOKEN) ? "That was not it." : "Whoever runs it can give it.";
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((done) => {
    dialog.onclose = () => {
      if (dialog.returnValue) sessionStorage.setItem(TOKEN, field("#token input").value.trim());
      field("#token input").value = "";
      asking = null;
      done(Boolean(dialog.returnValue));
    };
  });
}

/** @param {string} path @param {RequestInit} request */
function send(path, request) {
  const token = sessionStorage.getItem(TOKEN);
  return fetch(`v1/${path}`, { ...request, headers: token ? { Authorization: `Bearer ${token}` } : {} }).catch(() => {
    throw new Refusal("The service cannot be reached. Your work is kept; try again once it runs.", 0);
  });
}

/**
 * A successful reply. Anything else is thrown as a `Refusal`.
 * @param {string} path Under `/v1`.
 * @param {FormData} [body]
 */
export async function call(path, body, method = body ? "POST" : "GET") {
  for (let waits = 0; ; ) {
    const reply = await send(path, { method, body });
    if (reply.ok) {
      if (waits) clearNotice();
      return reply;
    }
    // A proxy's refusal is no JSON.
    const { error, location } = await reply.json().catch(() => ({ error: `it answered ${reply.status}` }));
    if (reply.status === 401 && (await (asking ??= askForToken()))) continue;
    if (reply.status !== 503 || waits++ === RETRIES) {
      throw new Refusal(`${OPENINGS[reply.status] ?? ""}${error}`, reply.status, location);
    }
    notify("The service is busy. Trying again…");
    await pause(Number(reply.headers.get("Retry-After")) || 1);
  }
}

/** @param {Parameters<typeof call>} request */
export const ask = async (...request) => (await call(...request)).json();
