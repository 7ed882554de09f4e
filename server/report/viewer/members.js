// Members, each as a chain of boxes of its section's depth and width.

const frames = decode(Float32Array, data.members.frames);
const frameCounts = decode(Uint32Array, data.members.counts);
const frameStarts = starts(frameCounts);
const boxSizes = decode(Float32Array, data.members.sizes);

/** Writes the point, the y axis and the z axis at a share of a member's length. */
function frameAt(member, share, out, at) {
  const last = frameCounts[member] - 1;
  const before = Math.min(Math.floor(share * last), last - 1);
  const beyond = share * last - before;
  const first = 9 * (frameStarts[member] + before);
  for (let k = 0; k < 9; k++) out[at + k] = frames[first + k] * (1 - beyond) + frames[first + 9 + k] * beyond;
}

/** The stations of a state, or with none those of the geometry. */
function stationsOf(state) {
  if (!state?.counts) return { first: frameStarts, frames };
  const first = starts(decode(Uint32Array, state.counts));
  const shares = unpack(state.shares);
  const placed = new Float32Array(9 * shares.length);
  for (let member = 0; member < frameCounts.length; member++) {
    for (let i = first[member]; i < first[member + 1]; i++) frameAt(member, shares[i], placed, 9 * i);
  }
  return { first, frames: placed };
}

class Members {
  /** `slim` draws them all alike, so that they hide no diagram. */
  constructor(stations, motion, slim) {
    Object.assign(this, { stations, motion, slim, pieces: [] });
    for (let member = 0; member < frameCounts.length; member++) {
      for (let i = stations.first[member]; i + 1 < stations.first[member + 1]; i++) this.pieces.push([member, i]);
    }
    this.points = new Float32Array(stations.frames.length / 3);
    this.object = new THREE.InstancedMesh(new THREE.BoxGeometry(), new THREE.MeshLambertMaterial(), this.pieces.length);
    this.object.frustumCulled = false;
    this.move(0);
  }

  move(factor) {
    const { points, motion } = this;
    const placed = this.stations.frames;
    for (let i = 0; i < points.length; i++) {
      points[i] = placed[9 * Math.floor(i / 3) + (i % 3)] + (motion ? factor * motion[i] : 0);
    }
    const least = Math.min(data.size / 400, data.members.usual / 30);
    const matrices = this.object.instanceMatrix.array;
    this.pieces.forEach(([member, i], piece) => {
      const width = Math.max(least, this.slim ? 0 : boxSizes[2 * member]);
      const depth = Math.max(least, this.slim ? 0 : boxSizes[2 * member + 1]);
      for (let k = 0; k < 3; k++) {
        matrices[16 * piece + k] = points[3 * i + 3 + k] - points[3 * i + k];
        matrices[16 * piece + 4 + k] = placed[9 * i + 3 + k] * width;
        matrices[16 * piece + 8 + k] = placed[9 * i + 6 + k] * depth;
        matrices[16 * piece + 12 + k] = (points[3 * i + 3 + k] + points[3 * i + k]) / 2;
      }
    });
    this.object.instanceMatrix.needsUpdate = true;
  }

  paint(colourOf) {
    const colours = new Map();
    this.pieces.forEach(([member], piece) => {
      const name = colourOf(member);
      if (!colours.has(name)) colours.set(name, new THREE.Color(name));
      this.object.setColorAt(piece, colours.get(name));
    });
    if (this.object.instanceColor) this.object.instanceColor.needsUpdate = true;
  }

  /** The nearest member that a ray meets, or misses by less than `slack` of its distance. */
  pick(ray, slack) {
    const [from, to, onRay] = [0, 1, 2].map(() => new THREE.Vector3());
    let best;
    for (const [member, i] of this.pieces) {
      from.fromArray(this.points, 3 * i);
      to.fromArray(this.points, 3 * i + 3);
      const gap = Math.sqrt(Math.max(0, ray.distanceSqToSegment(from, to, onRay)));
      const radius = this.slim ? 0 : Math.max(boxSizes[2 * member], boxSizes[2 * member + 1]) / 2;
      const distance = onRay.distanceTo(ray.origin);
      if (!(gap < radius + slack * distance)) continue;
      const miss = Math.max(0, (gap - radius) / distance - slack / 4);
      if (!best || miss < best.miss || (miss === best.miss && distance - radius < best.distance)) {
        best = { kind: "member", index: member, miss, distance: distance - radius };
      }
    }
    return best;
  }
}

function lines(positions, colour, opacity = 1) {
  const geometry = new THREE.BufferGeometry();
  geometry.setAttribute("position", new THREE.BufferAttribute(Float32Array.from(positions), 3));
  return new THREE.LineSegments(geometry, new THREE.LineBasicMaterial({ color: colour, opacity, transparent: true }));
}

/** The members' axes at rest. */
function ghost() {
  const positions = [];
  frameCounts.forEach((_, member) => {
    for (let i = frameStarts[member]; i + 1 < frameStarts[member + 1]; i++) {
      positions.push(...frames.subarray(9 * i, 9 * i + 3), ...frames.subarray(9 * i + 9, 9 * i + 12));
    }
  });
  return lines(positions, "#8794a3", 0.5);
}

/** Where a positive value is drawn: the offset of an axis in a frame, and a sign. Moments lie on the side in tension. */
const DIAGRAM_SIDES = { vy: [3, 1], mz: [3, -1], my: [6, -1] };

function diagram({ first, frames: placed }, force, height) {
  const values = unpack(force);
  const [axis, sign] = DIAGRAM_SIDES[force.name] ?? [6, 1];
  const [areas, outlines] = [[[], []], [[], []]];
  const point = (i, value) =>
    [0, 1, 2].map((k) => placed[9 * i + k] + (placed[9 * i + axis + k] * sign * value * height) / force.peak);
  const add = (value, foot, top, nextTop, nextFoot) => {
    areas[+(value < 0)].push(...foot, ...top, ...nextTop, ...foot, ...nextTop, ...nextFoot);
    outlines[+(value < 0)].push(...top, ...nextTop);
  };
  for (let member = 0; member < frameCounts.length; member++) {
    for (let i = first[member]; i + 1 < first[member + 1]; i++) {
      const [here, next] = [values[i], values[i + 1]];
      if (Number.isNaN(here + next) || (here === 0 && next === 0)) continue;
      const [foot, nextFoot] = [point(i, 0), point(i + 1, 0)];
      if (here * next < 0) {
        const zero = foot.map((own, k) => own + ((nextFoot[k] - own) * here) / (here - next));
        add(here, foot, point(i, here), zero, zero);
        add(next, zero, zero, point(i + 1, next), nextFoot);
      } else add(here + next, foot, point(i, here), point(i + 1, next), nextFoot);
    }
  }
  return [POSITIVE, NEGATIVE].flatMap((color, side) => {
    const geometry = new THREE.BufferGeometry();
    geometry.setAttribute("position", new THREE.BufferAttribute(Float32Array.from(areas[side]), 3));
    const look = { color, opacity: 0.35, transparent: true, side: THREE.DoubleSide, depthWrite: false };
    return [new THREE.Mesh(geometry, new THREE.MeshBasicMaterial(look)), lines(outlines[side], color)];
  });
}
