import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import {
  discardChange,
  retryChange,
  saveEntry,
  setEntryDeleted,
  withChanges,
} from "#notebook/store/changes.js";
import { dropKeptRecords, kept, outbox } from "#notebook/store/database.js";
import { forgetFarm, joinFarm } from "#notebook/store/farms.js";
import { isTemporary } from "#notebook/store/requests.js";
import { sendOutbox } from "#notebook/store/sending.js";
import { fetchField } from "#notebook/store/server.js";
import { json, serve } from "./browser.js";

const farm = { id: "farm1", name: "Boa Vista", role: "edit", key: `farm1.${"k".repeat(20)}` };
const field = { id: "f", settings: { name: "Baixada", system: "soy" } };
const visit = (note = "") => ({ date: "2027-02-18", note, counts: [{ kind: "large", mean: 2 }] });

const add = (id, to = farm) => saveEntry(to, field, undefined, id, visit());
const correct = (id, note) => saveEntry(farm, field, { id, revision: 1 }, "unused", visit(note));
const idOf = ({ body, path }) => body?.id ?? path.split("/")[4];
const accept = (request) => json({ ...visit(), id: idOf(request) });
const refuse = (id, status) => (request) =>
  idOf(request) === id ? json({ error: "No." }, status) : accept(request);
const noSignal = () => Promise.reject(new TypeError("Failed to fetch"));
const states = async () =>
  (await outbox.all()).map(
    ({ id, sent, refusal }) => `${id} ${sent ? "sent" : (refusal?.status ?? "waits")}`,
  );

beforeEach(async () => {
  navigator.locks = undefined;
  for (const change of await outbox.all()) await outbox.drop(change);
  await dropKeptRecords(farm.id);
  await kept.farm(farm.id).put(farm);
});

test("changes are sent in the order in which they were made, each to its own route", async () => {
  await add("b");
  await saveEntry(farm, field, undefined, "a", { date: "2027-02-19", kind: "spray" });
  await correct("b");
  await setEntryDeleted(farm, field, { ...visit(), id: "b" }, true);
  await setEntryDeleted(farm, field, { ...visit(), id: "b" }, false);
  const requests = serve(accept);
  await sendOutbox();
  assert.deepEqual(
    requests.map(({ method, path }) => `${method} ${path}`),
    [
      "POST /fields/f/visits",
      "POST /fields/f/events",
      "PUT /fields/f/visits/b",
      "DELETE /fields/f/visits/b",
      "POST /fields/f/visits/b/restore",
    ],
  );
  const [{ url, headers, body }] = requests;
  assert.equal(url.href, "https://farm.test/joaninha/api/v1/farms/farm1/fields/f/visits?lang=pt");
  assert.equal(headers.get("Authorization"), `Bearer ${farm.key}`);
  assert.deepEqual(body, { ...visit(), id: "b", system: "soy" });
});

test("with no signal sending stops, and later resumes under the same ids", async () => {
  for (const id of "abc") await add(id);
  const first = serve((request) => (idOf(request) === "a" ? accept(request) : noSignal()));
  await assert.rejects(sendOutbox(), isTemporary);
  assert.deepEqual(first.map(idOf), ["a", "b"]);
  assert.deepEqual(await states(), ["a sent", "b waits", "c waits"]);
  const second = serve(accept);
  await sendOutbox();
  assert.deepEqual(second.map(idOf), ["b", "c"]);
});

for (const status of [408, 429, 500, 503]) {
  test(`status ${status} holds back only that entry, which is tried again`, async () => {
    await add("a");
    await correct("a");
    await add("b");
    const requests = serve(refuse("a", status));
    await assert.rejects(sendOutbox(), { status });
    assert.deepEqual(requests.map(idOf), ["a", "b"]);
    assert.deepEqual(await states(), ["a waits", "a waits", "b sent"]);
    serve(accept);
    await sendOutbox();
    assert.deepEqual(await states(), ["a sent", "a sent", "b sent"]);
  });
}

test("a refused change is kept, and holds back its entry until the user retries it", async () => {
  await add("a");
  await correct("a");
  await add("b");
  serve(refuse("a", 422));
  await sendOutbox();
  const requests = serve(accept);
  await sendOutbox();
  assert.deepEqual(requests, []);
  assert.deepEqual(await states(), ["a 422", "a waits", "b sent"]);
  const [refused] = await outbox.all();
  assert.equal(refused.refusal.message, "No.");
  await retryChange(refused);
  await sendOutbox();
  assert.deepEqual(
    requests.map(({ method }) => method),
    ["POST", "PUT"],
  );
});

const FOREIGN_REPLIES = {
  "a hotspot's login page": () => new Response("<h1>Log in</h1>"),
  "a hotspot's JSON": () => json({ captive: true }),
  "a hotspot's refusal": () => new Response("<h1>Pay first</h1>", { status: 403 }),
  "a proxy's JSON error": () => json({ message: "Not found" }, 404),
  "an empty reply": () => json(null),
};
for (const [name, reply] of Object.entries(FOREIGN_REPLIES)) {
  test(`${name} is neither an acknowledgement nor a refusal`, async () => {
    await add("a");
    serve(reply);
    await assert.rejects(sendOutbox(), { status: undefined });
    assert.deepEqual(await states(), ["a waits"]);
  });
}

test("a request that hangs is given up, and its change waits", async (context) => {
  await add("a");
  const realTimeout = setTimeout;
  context.mock.method(globalThis, "setTimeout", (action) => realTimeout(action, 1));
  serve(({ signal }) => new Promise((_, reject) => signal.addEventListener("abort", reject)));
  await assert.rejects(sendOutbox(), isTemporary);
  assert.deepEqual(await states(), ["a waits"]);
});

test("the changes of a farm that is no longer on the phone are dropped unsent", async () => {
  await add("a", { id: "gone" });
  await add("b");
  const requests = serve(accept);
  await sendOutbox();
  assert.deepEqual(requests.map(idOf), ["b"]);
  assert.deepEqual(await states(), ["b sent"]);
});

test("two senders in one page send each change once", async () => {
  for (const id of "ab") await add(id);
  const requests = serve(accept);
  await Promise.all([sendOutbox(), sendOutbox()]);
  assert.deepEqual(requests.map(idOf), ["a", "b"]);
});

test("a page and the service worker share a lock, and send each change once", async () => {
  const queues = {};
  navigator.locks = {
    request(name, task) {
      queues[name] = (queues[name] ?? Promise.resolve()).then(task);
      return queues[name];
    },
  };
  // The query makes Node load a second copy of the module, with its own state.
  const worker = await import("../../src/joaninha/web/notebook/static/store/sending.js?copy");
  for (const id of "ab") await add(id);
  const requests = serve(accept);
  await Promise.all([sendOutbox(), worker.sendOutbox()]);
  assert.deepEqual(requests.map(idOf), ["a", "b"]);
});

test("a sent change leaves the outbox only when replies that include it have been kept", async () => {
  await add("a");
  serve(accept);
  await sendOutbox();
  await add("b");
  serve(({ path }) => (path === "/fields" ? noSignal() : json({})));
  await assert.rejects(fetchField(farm, field.id), isTemporary);
  assert.deepEqual(await states(), ["a sent", "b waits"]);
  serve(() => json({}));
  await fetchField(farm, field.id);
  assert.deepEqual(await states(), ["b waits"]);
});

test("a correction names its revision, unless it follows a waiting change", async () => {
  await correct("a");
  await correct("a");
  assert.deepEqual(
    (await outbox.all()).map(({ body }) => body.revision),
    [1, null],
  );
});

test("retrying after a conflict overwrites the other phone's version", async () => {
  await correct("a");
  const requests = serve(refuse("a", 409));
  await sendOutbox();
  await retryChange((await outbox.all())[0]);
  await sendOutbox();
  assert.deepEqual(
    requests.map(({ body }) => body.revision),
    [1, null],
  );
});

test("correcting a refused new entry replaces it", async () => {
  await add("a");
  serve(refuse("a", 422));
  await sendOutbox();
  await correct("a", "mended");
  const changes = (await outbox.all()).map(({ action, body }) => [action, body.note, body.system]);
  assert.deepEqual(changes, [["add", "mended", "soy"]]);
});

test("discarding a change also discards the later changes to its entry", async () => {
  await add("a");
  await correct("a");
  await add("b");
  await correct("a");
  const waiting = await outbox.all();
  await discardChange(waiting[1], waiting);
  assert.deepEqual(await states(), ["a waits", "b waits"]);
});

test("a new link frees only the changes that were refused because of the old key", async () => {
  for (const id of "ab") await add(id);
  serve((request) => json({ error: "No." }, idOf(request) === "a" ? 401 : 422));
  await sendOutbox();
  serve(() => json({ name: farm.name, role: "edit" }));
  await joinFarm(`https://farm.test/notebook/#key=farm1.${"n".repeat(20)}`);
  assert.deepEqual(await states(), ["a waits", "b 422"]);
});

test("forgetting a farm leaves the changes of other farms", async () => {
  await add("a");
  await add("b", { id: "farm2" });
  await forgetFarm(farm);
  assert.deepEqual([await kept.farm(farm.id).get(), await states()], [undefined, ["b waits"]]);
});

test("entries are shown as they will be once the outbox is sent", async () => {
  await add("new");
  await correct("old", "mended");
  await setEntryDeleted(farm, field, { ...visit(), id: "old" }, true);
  await setEntryDeleted(farm, field, { ...visit(), id: "never fetched" }, true);
  const stored = ["old", "untouched"].map((id) => ({ ...visit(), id, deleted: false }));
  const shown = [...withChanges(stored, await outbox.all()).values()];
  assert.deepEqual(
    shown.map(({ id, note, deleted, unsent }) => [id, note, deleted, unsent]),
    [
      ["old", "mended", true, true],
      ["untouched", "", false, undefined],
      ["new", "", false, true],
    ],
  );
});
