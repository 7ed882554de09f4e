// Colours, and the legends that explain them.

const PLAIN = "#7d8fa3";
const PLAIN_SHELL = "#c9d2dc";
const POSITIVE = "#2a6fbb";
const NEGATIVE = "#d1495b";

/** From the best to the worst. */
const BANDS = [
  ["#4a86c5", "≤ 0.5"],
  ["#3aa795", "0.5 – 0.7"],
  ["#9cc04a", "0.7 – 0.9"],
  ["#f0a930", "0.9 – 1"],
  ["#8e6bbf", say("Not checked")],
  ["#d3222a", say("Fails")],
];

function band({ status, ratio }) {
  if (status === "fails") return 5;
  return status === "passes" ? [0.5, 0.7, 0.9].filter((limit) => Number(ratio) > limit).length : 4;
}

function verdictColour(design, kind, index) {
  const found = verdicts[design].get(`${kind} ${index}`);
  if (!found) return kind === "support" ? undefined : BANDS[4][0];
  return BANDS[Math.max(...found.map(band))][0];
}

const CONTOURS = [
  "#313695", "#4575b4", "#74add1", "#abd9e9", "#e0f3f8", "#ffffbf", "#fee090", "#fdae61", "#f46d43", "#d73027",
];

function swatch(colour) {
  const made = element("i");
  made.style.background = colour;
  return made;
}

const keyed = (colour, text) => element("span", "key", swatch(colour), text);

const contourLegend = ({ least, most, unit }) =>
  element("span", "key ramp", least, element("span", "", ...CONTOURS.map(swatch)), `${most} ${unit}`);
