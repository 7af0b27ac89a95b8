"use strict";
// The world's data. Places are in tiles from the top left of the map, unless they are called world places.

const world = JSON.parse(document.getElementById("data").textContent);

function bytesOf(blob) {
  return Uint8Array.from(atob(world.blobs[blob]), (character) => character.charCodeAt(0));
}

function pictureOf(blob) {
  return createImageBitmap(new Blob([bytesOf(blob)], { type: "image/png" }));
}

const recentIds = new Map();
const RECENT_IDS_KEPT = 64;

/** A promise of the chunk's ids: one array for each plane, by name. */
function idsOf(chunk) {
  if (!recentIds.has(chunk)) {
    if (recentIds.size >= RECENT_IDS_KEPT) recentIds.clear();
    const stream = new Blob([bytesOf(chunk.ids)]).stream().pipeThrough(new DecompressionStream("deflate"));
    const size = chunk.width * chunk.height;
    const split = (buffer) => world.planes.map((name, n) => [name, new Uint16Array(buffer, n * size * 2, size)]);
    recentIds.set(chunk, new Response(stream).arrayBuffer().then(split).then(Object.fromEntries));
  }
  return recentIds.get(chunk);
}

/** The ids of the tile at a place, by plane, or null outside the map. */
async function tileAt(x, y) {
  const chunk = world.chunks.find(
    ({ left, top, width, height }) => x >= left && y >= top && x < left + width && y < top + height,
  );
  if (!chunk) return null;
  const index = Math.floor(y - chunk.top) * chunk.width + Math.floor(x - chunk.left);
  return Object.fromEntries(Object.entries(await idsOf(chunk)).map(([name, ids]) => [name, ids[index]]));
}

// Each of `world.axes` has `spans`: stretches that start `at` a place on the map and `from` one in the world.
// The world's numbers change by `step` from tile to tile, and start again at `wrap` if there is one.

const wrapped = (number, { wrap }) => (wrap ? ((number % wrap) + wrap) % wrap : number);

function worldPlace(...place) {
  return world.axes.map((axis, n) => {
    const span = axis.spans.findLast(({ at }) => at <= place[n]) ?? axis.spans[0];
    return wrapped(span.from + axis.step * Math.floor(place[n] - span.at), axis);
  });
}

function mapPlace(...place) {
  return world.axes.map((axis, n) => {
    const along = ({ from }) => wrapped((place[n] - from) * axis.step, axis);
    const span = axis.spans.findLast((one) => along(one) >= 0) ?? axis.spans[0];
    return span.at + along(span) + 0.5;
  });
}

/** The things that have every word of `query` in their own names or in one item's, each with those items. */
function search(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (text) => words.every((word) => text.toLowerCase().includes(word));
  const hits = [];
  for (const thing of words.length ? world.things : []) {
    const items = thing.items.filter(([name]) => fits(name));
    const isExact = [thing.name, ...items.map(([name]) => name)].some((name) => name.toLowerCase() === words.join(""));
    if (items.length || fits(`${thing.name} ${thing.kind} ${thing.id ?? ""}`)) hits.push({ thing, items, isExact });
  }
  const held = (hit) => hit.items.reduce((sum, [, count]) => sum + count, 0);
  return hits.sort((a, b) => b.isExact - a.isExact || held(b) - held(a));
}
