// What can be shown. Each view has its choices, and each choice its quantities.

const stateChoices = (wanted) => data.states.filter(wanted).map((state) => ({ name: state.name, state }));

function loadView({ loads }, scale) {
  const legend = loads.kinds.map((own) => keyed(LOAD_COLOURS[own.kind], `${say("up to")} ${own.most}`));
  const extras = loads.kinds.map((own) => arrows(own, (scale * data.size) / (own.kind < 2 ? 9 : 16)));
  return { extras, legend: [...legend, ...loads.notes], slim: true, seeThrough: true };
}

function shapeView({ state }, scale) {
  const magnified = data.size / 18 / state.motion.peak;
  // Displacements that can be seen as they are start at their true size.
  const factor = Number((scale * (state.mode || magnified > 2 ? magnified : 1)).toPrecision(2));
  const legend = state.mode ? [] : [`${say("Greatest displacement")} ${state.motion.most}`, `${say("drawn")} × ${factor}`];
  return { state, stations: stationsOf(state), factor, extras: [ghost()], legend, slim: true, colour: POSITIVE };
}

function diagramView({ state }, scale, force) {
  const stations = stationsOf(state);
  const height = scale * Math.min(data.size / 10, data.members.usual / 3);
  const legend = [
    keyed(NEGATIVE, "−"),
    keyed(POSITIVE, "+"),
    `${say("Least")} ${force.least} ${force.unit}`,
    `${say("Greatest")} ${force.most} ${force.unit}`,
  ];
  return { extras: diagram(stations, force, height), legend, slim: true, seeThrough: true, colour: "#475569" };
}

const VIEWS = [
  {
    name: "Utilisation",
    choices: data.designs.map(({ code }, design) => ({ name: code, design })),
    build: ({ design }) => ({ design, legend: BANDS.map(([colour, name]) => keyed(colour, name)) }),
  },
  {
    name: "Model",
    choices: [{ name: "" }],
    build: () => ({ legend: [say("Supports: a block is fixed, a pyramid turns or slides, a cylinder is a spring")] }),
  },
  { name: "Loads", scales: true, choices: data.loads.map((loads) => ({ name: loads.name, loads })), build: loadView },
  { name: "Deformed shape", scales: true, choices: stateChoices((own) => own.motion && !own.mode), build: shapeView },
  {
    name: "Force diagrams",
    scales: true,
    choices: stateChoices((own) => own.forces.length),
    quantities: ({ state }) => state.forces,
    build: diagramView,
  },
  {
    name: "Contours",
    choices: stateChoices((own) => own.fields.length),
    quantities: ({ state }) => state.fields,
    build: (_, __, field) => ({ field, slim: true, legend: [contourLegend(field), say("Smoothed values at the nodes")] }),
  },
  { name: "Modes", scales: true, moves: true, choices: stateChoices((own) => own.motion && own.mode), build: shapeView },
].filter((view) => view.choices.length);
