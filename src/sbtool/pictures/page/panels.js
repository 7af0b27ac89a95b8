
// The panels around the map. Strings are only ever appended as text nodes, never parsed as HTML.

const RESULTS_SHOWN = 200;
const PICK_RADIUS = 12;
const FOCUS_ZOOM = 10;

const byId = (id) => document.getElementById(id);
const count = (number) => number.toLocaleString("en");
const placeOf = (thing) => [thing.x, thing.y, thing.z].filter(Number.isFinite).map(Math.floor).join(", ");

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

function swatch(color) {
  const made = element("i", { className: "swatch" });
  made.style.background = color;
  return made;
}

function row(tag, color, text, note, subtext) {
  const middle = element("span", { title: text }, text, subtext && element("small", {}, subtext));
  return element(tag, { className: "row" }, color && swatch(color), middle, note && element("small", {}, note));
}

/** Press one button of a list, or none. */
function press(list, pressed) {
  for (const button of list.querySelectorAll("button")) button.setAttribute("aria-pressed", button === pressed);
}

function addSwitch(list, states, name, onChange, ...label) {
  const box = element("input", { type: "checkbox", name, checked: states[name] });
  box.onchange = () => {
    states[name] = box.checked;
    onChange();
  };
  list.append(element("label", {}, box, ...label));
}

function fillSwitches() {
  const showKinds = () => (byId("marker-section").hidden = !view.layers[world.markerLayer]);
  const onLayer = () => {
    showKinds();
    changeLook();
  };
  for (const name of Object.keys(view.layers)) addSwitch(byId("layers"), view.layers, name, onLayer, name);
  for (const [kind, color] of Object.entries(world.markers).reverse()) {
    const total = world.things.filter((thing) => thing.kind === kind).length;
    const label = [swatch(color), kind, element("small", {}, count(total))];
    if (total) addSwitch(byId("kinds"), view.kinds, kind, redraw, ...label);
  }
  showKinds();
}

function fillLegend() {
  const legend = byId("legend");
  for (const [kind, heading] of Object.entries(world.headings)) {
    if (world.legend[kind].length) legend.append(element("h3", {}, heading));
    for (const entry of world.legend[kind]) {
      const button = legend.appendChild(row("button", entry.color, entry.name, count(entry.count)));
      const sought = { kind, id: entry.id };
      button.onclick = () => {
        view.sought = view.sought === sought ? null : sought;
        press(legend, view.sought && button);
        changeLook();
      };
    }
  }
  legend.append(element("h3", {}, world.backdropHeading));
  for (const [name, color] of Object.entries(world.backdrop)) legend.append(row("div", color, name));
}

/** The numbers that a tile has, where 0 is none, and the squares of the world's grids that it lies in. */
function readings(tile, place) {
  const numbers = (world.numbers ?? []).filter(({ plane }) => tile[plane]);
  return [
    ...numbers.map(({ plane, label, offset }) => row("div", null, `${tile[plane] + offset}`, label)),
    ...(world.grids ?? []).map(({ side, label }) =>
      row("div", null, place.map((number) => Math.floor(number / side)).join(", "), label),
    ),
  ];
}

async function describeTile() {
  const { pointer } = view;
  const place = pointer && toMap(...pointer);
  const tile = place && (await tileAt(...place));
  if (pointer !== view.pointer) return;
  byId("tile").hidden = !tile;
  if (!tile) return;
  const rows = world.fields.flatMap(({ plane, kind, label, level }) => {
    const entry = world.legend[kind].find(({ id }) => id === tile[plane]);
    const share = level ? ` ${Math.round(tile[level] / 2.55)}%` : "";
    return entry ? [row("div", entry.color, entry.name, label + share)] : [];
  });
  const { plane, id, name } = world.unknown;
  if (!rows.length) rows.push(row("div", null, tile[plane] === id ? name : "empty"));
  rows.push(...readings(tile, worldPlace(...place)));
  const thing = thingAt(...pointer);
  if (thing) rows.unshift(row("div", colorOf(thing), thing.name, thing.kind));
  byId("tile").replaceChildren(...rows, element("h2", {}, worldPlace(...place).join(", ")));
}

/** The nearest marker to a pixel. Close up, things without a marker count too. */
function thingAt(pixelX, pixelY) {
  const [x, y] = toMap(pixelX, pixelY);
  const away = (thing) => Math.hypot(thing.at[0] - x, thing.at[1] - y) * camera.zoom;
  const things = camera.zoom >= LABELS_FROM_ZOOM ? world.things : markedThings();
  return things.filter((thing) => away(thing) < PICK_RADIUS).sort((a, b) => away(a) - away(b))[0];
}

function select(thing) {
  view.selected = thing;
  byId("card").hidden = !thing;
  if (thing) {
    byId("card").replaceChildren(
      element("h2", {}, thing.name),
      element("p", {}, [thing.kind, placeOf(thing), thing.id].filter(Boolean).join(" · ")),
      ...thing.items.map(([name, number]) => row("div", null, name, count(number))),
    );
  }
  redraw();
}

function showResults() {
  const query = byId("search").value;
  view.hits = search(query);
  const total = view.hits.length;
  byId("found").hidden = !query.trim();
  byId("found-count").textContent =
    total > RESULTS_SHOWN ? `The first ${RESULTS_SHOWN} of ${count(total)}` : `${total || "Nothing"} found`;
  const buttons = view.hits.slice(0, RESULTS_SHOWN).map(({ thing, items }) => {
    const held = items.map(([name, number]) => `${count(number)} ${name}`).join(", ");
    const button = row("button", colorOf(thing), thing.name, placeOf(thing), held);
    button.onclick = () => {
      press(byId("results"), button);
      button.scrollIntoView({ block: "nearest" });
      select(thing);
      glideTo(...thing.at, Math.max(goal.zoom, FOCUS_ZOOM));
    };
    return button;
  });
  byId("results").replaceChildren(...buttons);
  byId("sections").scrollTop = 0;
  redraw();
}

function listen() {
  const point = (pointer) => {
    view.pointer = pointer;
    describeTile();
    redraw();
  };
  steer((x, y) => {
    select(thingAt(x, y));
    point([x, y]);
  });
  canvas.addEventListener("pointermove", (event) => point([event.offsetX, event.offsetY]));
  listenForArea();
  canvas.onmouseleave = () => point(null);
  byId("search").oninput = showResults;
  byId("search").onkeydown = (event) => {
    const next = byId("results").querySelector("[aria-pressed=true] + button") ?? byId("results").firstChild;
    if (event.key === "Enter") next?.click();
  };
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") select(null);
    if (event.key === "/" && event.target !== byId("search")) {
      event.preventDefault();
      byId("search").select();
    }
  });
  new ResizeObserver(redraw).observe(canvas);
}

/** A long, thin world would be a sliver as a whole, so it opens at its spawn. */
function showFirstView() {
  const spawn = world.things.find((thing) => thing.kind === "spawn");
  const fullHeight = canvas.clientHeight / world.rect.height;
  if (spawn && fittingZoom() < fullHeight / 3) glideTo(spawn.at[0], world.rect.height / 2, fullHeight);
  else showEverything();
}

document.title = byId("title").textContent = world.title;
byId("about").textContent = world.about;
byId("marker-heading").textContent = world.markerHeading;
fillSwitches();
fillLegend();
listen();
if (!recallView()) showFirstView();
arrive();
