// The data that the program embeds, and the helpers that the other files share. All of them lie in one function.

const data = JSON.parse(document.getElementById("data").textContent);
const say = (english) => (Object.hasOwn(data.words, english) ? data.words[english] : english);
const byId = (id) => document.getElementById(id);

function decode(Type, base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Type(bytes.buffer);
}

/** SI values, good only for drawing; NaN where there is none. */
function unpack(packed) {
  packed.values ??= Float32Array.from(decode(Int16Array, packed.data), (count) =>
    count === -32768 ? NaN : (count * packed.peak) / 32767,
  );
  return packed.values;
}

/** Children that are strings become text, never markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Where each run of a list starts, and where the last ends. */
function starts(counts) {
  const sums = new Uint32Array(counts.length + 1);
  counts.forEach((count, i) => (sums[i + 1] = sums[i] + count));
  return sums;
}

const names = { member: data.members.ids, surface: data.shells.ids, support: data.supports.ids };

/** For each design, the verdicts on each object. */
const verdicts = data.designs.map((design) => {
  const found = new Map();
  for (const [kind, index, title, status, ratio, checks, remarks] of design.verdicts) {
    const key = `${kind} ${index}`;
    found.set(key, [...(found.get(key) ?? []), { title, status, ratio, checks, remarks }]);
  }
  return found;
});
