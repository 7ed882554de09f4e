// The checks of one member, surface or support. It needs no WebGL.

const STATUS_WORDS = { passes: "Passes", fails: "Fails", unchecked: "Not checked" };
const text = (index) => data.texts[index];

function workingTable(steps) {
  const rows = [];
  for (let i = 0; i < steps.length; i += 2) {
    const [symbol, formula, unit, clause] = data.steps[steps[i]];
    const sum = element("td", "", element("b", "", symbol), formula && ` = ${formula}`, element("small", "", clause));
    rows.push(element("tr", "", sum, element("td", "number", `${steps[i + 1]} ${unit}`)));
  }
  return element("table", "", ...rows);
}

function checkDetails([name, ratio, place, combination, steps], index) {
  const head = element("summary", "", text(name), element("b", Number(ratio) > 1 ? "over" : "", ratio));
  const context = element("p", "quiet", [text(place), text(combination)].filter(Boolean).join(" · "));
  const missing = element("p", "quiet", say("Its working is not in this report. Name it in --working to add it."));
  const details = element("details", "", head, context, steps ? workingTable(steps) : missing);
  details.open = index === 0;
  return details;
}

function openPanel({ kind, index }) {
  const parts = [element("h3", "", names[kind][index])];
  if (kind === "member") parts.push(element("p", "quiet", text(data.members.about[index])));
  const heading = parts.length;
  data.designs.forEach(({ code }, design) => {
    for (const { title, status, ratio, checks, remarks } of verdicts[design].get(`${kind} ${index}`) ?? []) {
      const badge = element("span", `badge ${status}`, `${say(STATUS_WORDS[status])} ${ratio}`);
      parts.push(element("h4", "", [code, title].filter(Boolean).join(" · "), badge));
      parts.push(...remarks.map((remark) => element("p", "remark", text(remark))), ...checks.map(checkDetails));
    }
  });
  if (parts.length === heading) parts.push(element("p", "remark", say("No design check was made on it.")));
  byId("picked").replaceChildren(...parts);
  byId("panel").scrollTop = 0;
}
