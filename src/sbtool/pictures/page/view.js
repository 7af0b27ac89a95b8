
// Drawing the map.

const view = {
  layers: { ...world.layers },
  kinds: Object.fromEntries(Object.keys(world.markers).map((kind) => [kind, !world.quietMarkers.includes(kind)])),
  // A kind and an id from the legend, whose tiles stand out.
  sought: null,
  hits: [],
  selected: null,
  pointer: null,
};
const context = canvas.getContext("2d");
const LABELS_FROM_ZOOM = 7;
const INK = "#10121a";

// Flattened chunks, by what they are made of, so that equal chunks share one.
let flattened = new Map();
let isFramePending = false;
let lastFrameAt = null;
let rememberTimer = 0;

function redraw() {
  if (!isFramePending) requestAnimationFrame(drawFrame);
  isFramePending = true;
}

function changeLook() {
  flattened = new Map();
  redraw();
}

async function flatten(chunk, blobs, sought) {
  const sheet = Object.assign(document.createElement("canvas"), { width: chunk.width, height: chunk.height });
  const pen = sheet.getContext("2d");
  for (const picture of await Promise.all(blobs.map(pictureOf))) {
    pen.drawImage(picture, 0, 0);
    picture.close();
  }
  if (sought) pen.drawImage(await spotlight(chunk, sought), 0, 0);
  return sheet;
}

/** A veil over a chunk, which is bright on the tiles that have the id sought. */
async function spotlight(chunk, { kind, id }) {
  const ids = await idsOf(chunk);
  const planes = world.fields.filter((field) => field.kind === kind).map((field) => ids[field.plane]);
  const veil = new ImageData(chunk.width, chunk.height);
  for (let index = 0; index < chunk.width * chunk.height; index++) {
    const depth = planes.findIndex((plane) => plane[index] === id);
    veil.data.set(depth < 0 ? [8, 10, 16, 190] : [255, 240, 150, depth ? 70 : 190], index * 4);
  }
  return createImageBitmap(veil);
}

/** The chunk's picture. While a new one is being made, this is the one before it. */
function sheetOf(chunk) {
  const blobs = Object.keys(chunk.layers).filter((name) => view.layers[name]).map((name) => chunk.layers[name]);
  const key = `${chunk.ids} ${chunk.width} ${blobs}`;
  if (!flattened.has(key)) {
    const entry = {};
    flattened.set(key, entry);
    flatten(chunk, blobs, view.sought).then((sheet) => {
      entry.sheet = sheet;
      redraw();
    });
  }
  return (chunk.sheet = flattened.get(key).sheet ?? chunk.sheet);
}

function drawFrame(now) {
  isFramePending = false;
  const isMoving = glide(now - (lastFrameAt ?? now - 16));
  lastFrameAt = isMoving ? now : null;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.resetTransform();
  context.clearRect(0, 0, width, height);
  drawChunks();
  context.scale(devicePixelRatio, devicePixelRatio);
  drawBreaks();
  drawArea();
  drawPointer();
  drawMarkers();
  clearTimeout(rememberTimer);
  if (isMoving) redraw();
  else rememberTimer = setTimeout(rememberView, 200);
}

function drawChunks() {
  context.imageSmoothingEnabled = camera.zoom * devicePixelRatio < 2;
  context.imageSmoothingQuality = "high";
  // Whole device pixels leave no hairline between chunks.
  const corner = (x, y) => toScreen(x, y).map((pixel) => Math.round(pixel * devicePixelRatio));
  for (const chunk of world.chunks) {
    const [left, top] = corner(chunk.left, chunk.top);
    const [right, bottom] = corner(chunk.left + chunk.width, chunk.top + chunk.height);
    const sheet = right > 0 && bottom > 0 && left < canvas.width && top < canvas.height && sheetOf(chunk);
    if (sheet) context.drawImage(sheet, left, top, right - left, bottom - top);
  }
}

/** A dashed line wherever a stretch of the world is left out. */
function drawBreaks() {
  Object.assign(context, { strokeStyle: "#949eb4", lineWidth: 1 });
  context.setLineDash([5, 5]);
  context.beginPath();
  world.axes.forEach(({ spans }, n) => {
    for (let index = 1; index < spans.length; index++) {
      const middle = (spans[index - 1].at + spans[index - 1].length + spans[index].at) / 2;
      const [x, y] = toScreen(middle, middle);
      context.moveTo(...(n ? [0, y] : [x, 0]));
      context.lineTo(...(n ? [canvas.clientWidth, y] : [x, canvas.clientHeight]));
    }
  });
  context.stroke();
  context.setLineDash([]);
}

function drawPointer() {
  if (!view.pointer || camera.zoom < 4) return;
  Object.assign(context, { strokeStyle: "#fff", lineWidth: 1.5 });
  context.strokeRect(...toScreen(...toMap(...view.pointer).map(Math.floor)), camera.zoom, camera.zoom);
}

/** The hits of a search, or else the kinds that are switched on. */
function markedThings() {
  if (view.hits.length) return view.hits.map((hit) => hit.thing);
  return view.layers[world.markerLayer] ? world.things.filter((thing) => view.kinds[thing.kind]) : [];
}

const colorOf = (thing) => world.markers[thing.kind] ?? world.markers.object;

function drawMarkers() {
  const radius = clamp(2.5 + camera.zoom / 2, view.hits.length ? 5 : 3, 6.5);
  const labels = [];
  for (const thing of markedThings()) {
    const [x, y] = toScreen(...thing.at);
    if (x < -99 || y < -99 || x > canvas.clientWidth + 99 || y > canvas.clientHeight + 99) continue;
    drawCircle(x, y, radius, colorOf(thing), INK);
    if (camera.zoom >= LABELS_FROM_ZOOM) labels.push([thing.name, x, y - radius - 7]);
  }
  if (view.selected) {
    const [x, y] = toScreen(...view.selected.at);
    drawCircle(x, y, 15, "#ffffff22", "#fff");
    drawCircle(x, y, radius, colorOf(view.selected), INK);
    labels.unshift([view.selected.name, x, y - 22]);
  }
  drawLabels(labels);
}

function drawCircle(x, y, radius, fillStyle, strokeStyle) {
  Object.assign(context, { fillStyle, strokeStyle, lineWidth: radius > 4 ? 2 : 1 });
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
  context.stroke();
}

/** A label that would cover an earlier one is left out. */
function drawLabels(labels) {
  Object.assign(context, { font: "600 12px system-ui, sans-serif", textAlign: "center", lineJoin: "round" });
  Object.assign(context, { fillStyle: "#fff", strokeStyle: INK, lineWidth: 3.5 });
  const drawn = [];
  for (const [text, x, y] of labels) {
    const half = context.measureText(text).width / 2 + 3;
    if (drawn.some((other) => Math.abs(other.y - y) < 18 && Math.abs(other.x - x) < other.half + half)) continue;
    drawn.push({ x, y, half });
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
}
