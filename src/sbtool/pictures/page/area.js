// Selecting a rectangle with Shift, on a map whose data names the `areaOption` that takes one.

const area = { corners: null, isDragged: false };
const areaBox = document.getElementById("area");
const areaField = document.getElementById("area-option");

const startsArea = (event) => Boolean(world.areaOption) && event.shiftKey && event.button === 0;

/** The tile of the map that is nearest to the pointer. */
function tileUnder({ offsetX, offsetY }) {
  const [x, y] = toMap(offsetX, offsetY).map(Math.floor);
  return [clamp(x, 0, world.rect.width - 1), clamp(y, 0, world.rect.height - 1)];
}

/** The first and the last tile along each axis of the map. */
function areaSpans() {
  const [start, end] = area.corners;
  return [0, 1].map((n) => [Math.min(start[n], end[n]), Math.max(start[n], end[n])]);
}

function showArea() {
  areaBox.hidden = !area.corners;
  if (area.corners) {
    const spans = areaSpans();
    const sizes = spans.map(([first, last]) => last - first + 1);
    // The corner from which the world's numbers grow, which is not the lowest number across a wrap.
    const corner = worldPlace(...spans.map(([first, last], n) => (world.axes[n].step > 0 ? first : last)));
    areaField.value = `${world.areaOption} ${[...corner, ...sizes]}`;
    document.getElementById("area-size").textContent = `${sizes.join(" × ")} tiles · Ctrl+C copies, Esc clears`;
  }
  redraw();
}

function drawArea() {
  if (!area.corners) return;
  const [[left, right], [top, bottom]] = areaSpans();
  const box = [...toScreen(left, top), (right + 1 - left) * camera.zoom, (bottom + 1 - top) * camera.zoom];
  Object.assign(context, { fillStyle: "#ffd63c26", strokeStyle: "#ffd63c", lineWidth: 2 });
  context.fillRect(...box);
  context.strokeRect(...box);
}

function listenForArea() {
  document.getElementById("area-hint").hidden = !world.areaOption;
  canvas.addEventListener("pointerdown", (event) => {
    if (!startsArea(event)) return;
    // Otherwise Shift would stretch the page's text selection.
    event.preventDefault();
    canvas.setPointerCapture(event.pointerId);
    Object.assign(area, { corners: [tileUnder(event), tileUnder(event)], isDragged: true });
    showArea();
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!area.isDragged) return;
    area.corners[1] = tileUnder(event);
    showArea();
  });
  canvas.addEventListener("lostpointercapture", () => {
    if (!area.isDragged) return;
    area.isDragged = false;
    areaField.focus();
    areaField.select();
  });
  areaField.onclick = () => areaField.select();
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    Object.assign(area, { corners: null, isDragged: false });
    showArea();
  });
}
