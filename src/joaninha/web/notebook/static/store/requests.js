// Requests to the server's JSON routes. The service worker uses this module too.

const FARMS_ADDRESS = new URL("../api/v1/farms", location.href).href;
const TIMEOUT_MS = 20_000;

/** A request or a form that failed. It has no `status` if our server was not reached. */
export class Failure extends Error {
  /** @param {string} [message] @param {number} [status]
   * @param {string} [input] The name of the form's input that is at fault. */
  constructor(message, status, input) {
    super(message);
    this.status = status;
    this.input = input;
  }
}

/** @param {unknown} error */
export const statusOf = (error) => (error instanceof Failure ? error.status : undefined);

/** Whether the same request may succeed later. @param {unknown} error */
export const isTemporary = (error) =>
  error instanceof Failure &&
  (!error.status || error.status >= 500 || [408, 429].includes(error.status));

/** @typedef {{ body?: object, query?: Record<string, string>, timeoutMs?: number,
 *   asFile?: boolean }} RequestOptions */

/** @template Reply @param {{ id: string, key: string } | null} farm @param {string} method
 * @param {string} path @param {RequestOptions} options @returns {Promise<Reply>} */
export async function request(farm, method, path, { body, query, timeoutMs, asFile }) {
  const base = farm ? `${FARMS_ADDRESS}/${farm.id}` : FARMS_ADDRESS;
  const address = `${base}${path}?${new URLSearchParams(query)}`;
  const headers = new Headers({ "Content-Type": "application/json", "X-Wording": "labels" });
  if (farm) headers.set("Authorization", `Bearer ${farm.key}`);
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), timeoutMs ?? TIMEOUT_MS);
  try {
    const { signal } = controller;
    const reply = await fetch(address, { method, headers, body: JSON.stringify(body), signal });
    // A proxy's error page or a hotspot's login page is not JSON, and so counts as no signal.
    const content = await (asFile && reply.ok ? reply.blob() : reply.json());
    if (reply.ok) return content;
    throw content?.error ? new Failure(content.error, reply.status, content.input) : new Failure();
  } catch (error) {
    throw error instanceof Failure ? error : new Failure();
  } finally {
    clearTimeout(timer);
  }
}
