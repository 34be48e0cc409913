/** What the server wrote into the page, so that every screen can be drawn with no signal.
 * @type {import("./types.js").Setup} */
export const SETUP = JSON.parse(document.getElementById("setup")?.textContent ?? "");

export const LOCALE = document.documentElement.lang;
