// Joins the controls, the stage and the panel.

const controls = Object.fromEntries(["view", "choice", "quantity", "scale", "animate"].map((id) => [id, byId(id)]));
let stage, shown, selected;

/** Keeps what was chosen if it is still offered. */
function offer(select, labels) {
  const chosen = select.selectedOptions[0]?.textContent;
  select.replaceChildren(...labels.map((label) => new Option(label)));
  select.selectedIndex = Math.max(0, labels.indexOf(chosen));
  select.hidden = !labels.some(Boolean);
}

function paint() {
  if (!shown) return;
  const colourOf = (kind, plain) => (index) => {
    if (selected?.kind === kind && selected.index === index) return kind === "surface" ? "#64748b" : "#111827";
    return (shown.design !== undefined && verdictColour(shown.design, kind, index)) || plain;
  };
  shown.members.paint(colourOf("member", shown.colour ?? PLAIN));
  shown.shells.paint(colourOf("surface", PLAIN_SHELL));
  shown.supports.paint(colourOf("support", "#566273"));
  stage.redraw();
}

function select(object) {
  selected = object;
  if (object) openPanel(object);
  else byId("picked").replaceChildren(hint);
  paint();
}

function pick(raycaster, slack) {
  const hits = [shown.members.pick(raycaster.ray, slack), shown.supports.pick(raycaster)].filter(Boolean);
  if (!shown.seeThrough || !hits.length) hits.push(shown.shells.pick(raycaster));
  select(hits.filter(Boolean).sort((a, b) => a.distance - b.distance)[0]);
}

function update() {
  const view = VIEWS[controls.view.selectedIndex];
  offer(controls.choice, view.choices.map(({ name }) => name));
  const choice = view.choices[controls.choice.selectedIndex];
  const quantities = view.quantities?.(choice) ?? [];
  offer(controls.quantity, quantities.map(({ name }) => name));
  const quantity = quantities[controls.quantity.selectedIndex];
  controls.scale.parentElement.hidden = !view.scales;
  controls.animate.parentElement.hidden = !view.moves;

  shown = view.build(choice, 2 ** controls.scale.value, quantity);
  const motion = shown.state?.motion;
  const members = new Members(shown.stations ?? stationsOf(), motion && unpack(motion.members), shown.slim);
  const shells = new Shells(motion && unpack(motion.shells), shown.field, shown.seeThrough);
  const { factor = 0, extras = [] } = Object.assign(shown, { members, shells, supports: new Supports() });
  const move = (share) => [members, shells].forEach((own) => own.move(share * factor));
  move(1);
  stage.animate = view.moves && controls.animate.checked ? (time) => move(Math.sin(time / 300)) : undefined;
  stage.show([members.object, shells.object, shown.supports.object, ...extras]);
  paint();
  const caption = element("b", "", [say(view.name), choice.name, quantity?.name].filter(Boolean).join(" · "));
  const notes = [...shown.legend, ...(choice.state?.notes ?? [])];
  byId("legend").replaceChildren(caption, ...notes.map((own) => element("span", "", own)));
}

const hint = byId("picked").firstChild;
byId("viewer").hidden = false;
byId("find").addEventListener("input", ({ target }) => {
  const found = Object.keys(names).map((kind) => ({ kind, index: names[kind].indexOf(target.value.trim()) }));
  select(found.find(({ index }) => index >= 0));
});
document.addEventListener("click", ({ target }) => {
  const link = target.closest("a[data-kind]");
  if (link) select({ kind: link.dataset.kind, index: Number(link.dataset.index) });
});

// The drawing is kept after it is shown, or it would print blank.
const context = byId("canvas").getContext("webgl2", { antialias: true, preserveDrawingBuffer: true });
if (context) {
  stage = new Stage(byId("canvas"), context, pick);
  offer(controls.view, VIEWS.map(({ name }) => say(name)));
  controls.animate.checked = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  Object.values(controls).forEach((control) => control.addEventListener("input", update));
  for (const button of byId("directions").children) button.onclick = () => stage.look(button.textContent);
  stage.look(data.direction);
  update();
} else {
  byId("scene").replaceChildren(element("p", "remark", say("The 3D view needs WebGL 2. The rest of the report is whole.")));
  byId("viewer").classList.add("flat");
}
