"use strict";
// The world's data. Places are in tiles from the top left of the map, unless they are called world places.

const world = JSON.parse(document.getElementById("data").textContent);
const chunksAcross = Math.ceil(world.rect.width / world.chunkSide);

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
  if (x < 0 || y < 0 || x >= world.rect.width || y >= world.rect.height) return null;
  const chunk = world.chunks[Math.floor(y / world.chunkSide) * chunksAcross + Math.floor(x / world.chunkSide)];
  const index = Math.floor(y - chunk.top) * chunk.width + Math.floor(x - chunk.left);
  return Object.fromEntries(Object.entries(await idsOf(chunk)).map(([name, ids]) => [name, ids[index]]));
}

function worldPlace(x, y) {
  const { rect } = world;
  return [(rect.x + Math.floor(x)) % world.worldWidth, rect.y + rect.height - 1 - Math.floor(y)];
}

function mapPlace(worldX, worldY) {
  const { rect, worldWidth } = world;
  return [(((worldX - rect.x) % worldWidth) + worldWidth) % worldWidth + 0.5, rect.y + rect.height - worldY - 0.5];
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
