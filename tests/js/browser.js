// Stands in for the browser. `npm test` loads this file before any of the app's modules.
import "fake-indexeddb/auto";
import { readFileSync } from "node:fs";

const words = {
  notALink: "That is not a farm's link.",
  "packs.one": "1 embalagem",
  "packs.other": "{count} embalagens",
};
// tests/notebook/test_page.py checks that the kinds in this file are those that the server sends.
const setup = JSON.parse(readFileSync(new URL("setup.json", import.meta.url), "utf-8"));

globalThis.document = {
  documentElement: { lang: "pt-BR" },
  getElementById: () => ({ textContent: JSON.stringify({ ...setup, words }) }),
};
globalThis.location = new URL("https://farm.test/joaninha/notebook/");
Object.defineProperty(globalThis, "navigator", { value: {} });

/** Answer each request with `answer`, and return a list that gains every request that is made. */
export function serve(answer) {
  const requests = [];
  globalThis.fetch = async (address, { method, headers, body, signal }) => {
    const url = new URL(address);
    const path = url.pathname.replace(/^\/joaninha\/api\/v1\/farms\/\w+/, "");
    const request = { method, url, path, headers, signal, body: body && JSON.parse(body) };
    requests.push(request);
    return answer(request);
  };
  return requests;
}

export const json = (content, status = 200) => new Response(JSON.stringify(content), { status });
