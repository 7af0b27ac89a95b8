
// Panning and zooming. The camera glides towards its goal; `zoom` is in CSS pixels per tile.

const canvas = document.getElementById("map");
const camera = { x: world.rect.width / 2, y: world.rect.height / 2, zoom: 1 };
const goal = { ...camera };
const MOST_ZOOM = 48;
const GLIDE_MS = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : 80;
const CLICK_SLACK = 4;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const fittingZoom = () => Math.min(canvas.clientWidth / world.rect.width, canvas.clientHeight / world.rect.height);

function toMap(pixelX, pixelY, from = camera) {
  const [right, down] = [pixelX - canvas.clientWidth / 2, pixelY - canvas.clientHeight / 2];
  return [from.x + right / from.zoom, from.y + down / from.zoom];
}

function toScreen(x, y) {
  const [right, down] = [(x - camera.x) * camera.zoom, (y - camera.y) * camera.zoom];
  return [canvas.clientWidth / 2 + right, canvas.clientHeight / 2 + down];
}

const allowedZoom = (zoom) => clamp(zoom, Math.min(fittingZoom() * 0.8, 1), MOST_ZOOM);

function glideTo(x, y, zoom = goal.zoom) {
  Object.assign(goal, { x: clamp(x, 0, world.rect.width), y: clamp(y, 0, world.rect.height), zoom: allowedZoom(zoom) });
  redraw();
}

function arrive() {
  Object.assign(camera, goal);
}

function showEverything() {
  glideTo(world.rect.width / 2, world.rect.height / 2, fittingZoom());
}

/** Zoom so that the tile at a pixel stays there. */
function zoomBy(factor, pixelX = canvas.clientWidth / 2, pixelY = canvas.clientHeight / 2) {
  const [x, y] = toMap(pixelX, pixelY, goal);
  const zoom = allowedZoom(goal.zoom * factor);
  glideTo(x + ((goal.x - x) * goal.zoom) / zoom, y + ((goal.y - y) * goal.zoom) / zoom, zoom);
}

function panBy(right, down) {
  glideTo(goal.x + right / goal.zoom, goal.y + down / goal.zoom);
}

/** Move the camera on by some milliseconds, and say whether it has further to go. */
function glide(elapsed) {
  const share = 1 - Math.exp(-elapsed / GLIDE_MS);
  camera.x += (goal.x - camera.x) * share;
  camera.y += (goal.y - camera.y) * share;
  // Easing the size of the view, and not the zoom, keeps the tile under the pointer still.
  camera.zoom = 1 / (1 / camera.zoom + (1 / goal.zoom - 1 / camera.zoom) * share);
  const pixelsLeft = Math.hypot(goal.x - camera.x, goal.y - camera.y) * camera.zoom;
  const isMoving = pixelsLeft > 0.3 || Math.abs(camera.zoom / goal.zoom - 1) > 0.001;
  if (!isMoving) arrive();
  return isMoving;
}

/** The address holds the view as `#x,y,zoom`, so that a place can be bookmarked. */
function rememberView() {
  history.replaceState(null, "", `#${worldPlace(goal.x, goal.y)},${+goal.zoom.toPrecision(3)}`);
}

function recallView() {
  const numbers = location.hash.slice(1).split(",").map(Number);
  const isView = numbers.length === 3 && numbers.every(Number.isFinite);
  if (isView) glideTo(...mapPlace(numbers[0], numbers[1]), numbers[2]);
  return isView;
}

function steer(onClick) {
  const pointers = new Map();
  let travelled = 0;
  canvas.onpointerdown = (event) => {
    if (startsArea(event)) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    Object.assign(goal, camera);
    travelled = 0;
  };
  canvas.addEventListener("pointermove", ({ pointerId, offsetX: x, offsetY: y }) => {
    if (!pointers.has(pointerId)) return;
    const [lastX, lastY] = pointers.get(pointerId);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    pointers.set(pointerId, [x, y]);
    travelled += Math.hypot(x - lastX, y - lastY);
    panBy((lastX - x) / pointers.size, (lastY - y) / pointers.size);
    if (other) {
      const spread = (fromX, fromY) => Math.hypot(fromX - other[0], fromY - other[1]) + 1;
      zoomBy(spread(x, y) / spread(lastX, lastY), (x + other[0]) / 2, (y + other[1]) / 2);
    }
    arrive();
  });
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travelled < CLICK_SLACK) onClick(event.offsetX, event.offsetY);
  };
  canvas.ondblclick = (event) => zoomBy(2, event.offsetX, event.offsetY);
  canvas.onwheel = (event) => {
    event.preventDefault();
    // A pinch on a touchpad comes as small turns of the wheel with Ctrl held.
    const turn = event.deltaY * (event.deltaMode ? 33 : 1) * (event.ctrlKey ? 5 : 1);
    zoomBy(2 ** clamp(-turn / 240, -1, 1), event.offsetX, event.offsetY);
  };
  const keys = {
    ArrowLeft: () => panBy(-120, 0),
    ArrowRight: () => panBy(120, 0),
    ArrowUp: () => panBy(0, -120),
    ArrowDown: () => panBy(0, 120),
    "+": () => zoomBy(2),
    "=": () => zoomBy(2),
    "-": () => zoomBy(0.5),
    0: showEverything,
  };
  addEventListener("keydown", (event) => {
    if (event.target.type !== "search" && !(event.ctrlKey || event.metaKey || event.altKey)) keys[event.key]?.();
  });
  for (const [id, key] of [["zoom-in", "+"], ["zoom-out", "-"], ["zoom-fit", "0"]]) {
    document.getElementById(id).onclick = keys[key];
  }
  addEventListener("hashchange", recallView);
}
