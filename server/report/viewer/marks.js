// Supports, loads, and the names of the axes.

const supportPlaces = decode(Float32Array, data.supports.places);

/** By the kind of support: fixed, free to turn or slide, and on springs alone. */
const SUPPORT_SHAPES = [
  () => new THREE.BoxGeometry(1.5, 1.5, 0.5).translate(0, 0, -0.25),
  () => new THREE.ConeGeometry(0.8, 1.1, 4).rotateX(Math.PI / 2).rotateZ(Math.PI / 4).translate(0, 0, -0.55),
  () => new THREE.CylinderGeometry(0.4, 0.4, 1, 12).rotateX(Math.PI / 2).translate(0, 0, -0.5),
];

class Supports {
  constructor() {
    this.size = data.size / (names.support.length > 60 ? 130 : 55);
    this.object = new THREE.Group();
    this.kinds = SUPPORT_SHAPES.map((shape, kind) => {
      const own = [...names.support.keys()].filter((i) => supportPlaces[4 * i + 3] === kind);
      const geometry = shape().scale(this.size, this.size, this.size);
      const mesh = new THREE.InstancedMesh(geometry, new THREE.MeshLambertMaterial({ flatShading: true }), own.length);
      own.forEach((i, at) => {
        mesh.setMatrixAt(at, new THREE.Matrix4().makeTranslation(...supportPlaces.subarray(4 * i, 4 * i + 3)));
      });
      if (own.length) this.object.add(mesh);
      return { own, mesh };
    });
  }

  paint(colourOf) {
    for (const { own, mesh } of this.kinds) {
      own.forEach((i, at) => mesh.setColorAt(at, new THREE.Color(colourOf(i))));
      if (mesh.instanceColor) mesh.instanceColor.needsUpdate = true;
    }
  }

  pick(raycaster) {
    const [hit] = raycaster.intersectObjects(this.object.children);
    const index = hit && this.kinds.find(({ mesh }) => mesh === hit.object).own[hit.instanceId];
    return hit && { kind: "support", index, distance: hit.distance };
  }
}

const LOAD_COLOURS = ["#b3161d", "#7c3aed", "#e2680c", "#a21caf", "#15803d"];

/** Arrows that end where the loads act. Those of couples have two heads. */
function arrows(loads, longest) {
  const values = decode(Float32Array, loads.arrows);
  const positions = [];
  for (let i = 0; i < values.length; i += 6) {
    const tip = new THREE.Vector3().fromArray(values, i);
    const shaft = new THREE.Vector3().fromArray(values, i + 3).multiplyScalar(longest);
    const along = shaft.clone().normalize();
    const head = Math.min(0.4 * shaft.length(), 0.18 * longest);
    const across = new THREE.Vector3(...(Math.abs(along.z) > 0.9 ? [1, 0, 0] : [0, 0, 1])).cross(along).normalize();
    positions.push(...tip, ...tip.clone().sub(shaft));
    for (const back of loads.couple ? [0, head] : [0]) {
      const point = tip.clone().addScaledVector(along, -back);
      for (let barb = 0; barb < 4; barb++) {
        across.applyAxisAngle(along, Math.PI / 2);
        positions.push(...point, ...point.clone().addScaledVector(along, -head).addScaledVector(across, 0.3 * head));
      }
    }
  }
  return lines(positions, LOAD_COLOURS[loads.kind]);
}

/** Turns the drawing of the global axes with the camera. */
function turnTriad(camera) {
  const inverse = camera.quaternion.clone().invert();
  [...byId("triad").children].forEach((axis, k) => {
    const { x, y } = new THREE.Vector3().setComponent(k, 1).applyQuaternion(inverse);
    axis.firstChild.setAttribute("d", `M0 0L${24 * x} ${-24 * y}`);
    axis.lastChild.setAttribute("transform", `translate(${33 * x} ${4 - 33 * y})`);
  });
}
