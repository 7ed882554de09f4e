// Shells, and the outer faces of solids.

const vertices = decode(Float32Array, data.shells.vertices);
const triangles = decode(Uint32Array, data.shells.triangles);
const sides = decode(Uint32Array, data.shells.sides);
const regionOfVertex = decode(Uint32Array, data.shells.regions);

/** The bands lie in a texture, so that they stay sharp across an element. Its second row is for no value. */
function contourTexture() {
  const canvas = Object.assign(document.createElement("canvas"), { width: CONTOURS.length, height: 2 });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "#9a9a9a";
  pen.fillRect(0, 0, CONTOURS.length, 1);
  CONTOURS.forEach((colour, i) => {
    pen.fillStyle = colour;
    pen.fillRect(i, 1, 1, 1);
  });
  const sharp = { magFilter: THREE.NearestFilter, minFilter: THREE.NearestFilter, generateMipmaps: false };
  return Object.assign(new THREE.CanvasTexture(canvas), sharp, { colorSpace: THREE.SRGBColorSpace });
}

class Shells {
  constructor(motion, field, seeThrough) {
    this.motion = motion;
    this.positions = new THREE.BufferAttribute(vertices.slice(), 3);
    const [faces, edges] = [triangles, sides].map((indices) =>
      new THREE.BufferGeometry().setAttribute("position", this.positions).setIndex(new THREE.BufferAttribute(indices, 1)),
    );
    faces.setAttribute("color", new THREE.BufferAttribute(new Float32Array(vertices.length), 3));
    const look = { side: THREE.DoubleSide, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };
    if (seeThrough) Object.assign(look, { transparent: true, opacity: 0.45, depthWrite: false });
    if (field) {
      const [least, most] = field.range;
      // A narrower range is lost in the packing, and its bands would be noise.
      const varies = most - least > 3e-4 * field.peak;
      const places = new Float32Array(2 * regionOfVertex.length);
      unpack(field).forEach((value, i) => {
        places.set(Number.isNaN(value) ? [0, 0.75] : [varies ? (value - least) / (most - least) : 0.5, 0.25], 2 * i);
      });
      faces.setAttribute("uv", new THREE.BufferAttribute(places, 2));
    }
    // Contours are unlit, so that their colours are those of the legend.
    const material = field
      ? new THREE.MeshBasicMaterial({ ...look, map: contourTexture() })
      : new THREE.MeshLambertMaterial({ ...look, vertexColors: true, flatShading: true });
    this.mesh = new THREE.Mesh(faces, material);
    const grid = new THREE.LineSegments(edges, new THREE.LineBasicMaterial({ color: 0, opacity: 0.13, transparent: true }));
    this.mesh.frustumCulled = grid.frustumCulled = false;
    this.object = new THREE.Group().add(this.mesh, grid);
  }

  move(factor) {
    if (!this.motion) return;
    vertices.forEach((rest, i) => (this.positions.array[i] = rest + factor * this.motion[i]));
    this.positions.needsUpdate = true;
  }

  paint(colourOf) {
    const colours = names.surface.map((_, region) => new THREE.Color(colourOf(region)));
    const painted = this.mesh.geometry.getAttribute("color");
    regionOfVertex.forEach((region, i) => colours[region].toArray(painted.array, 3 * i));
    painted.needsUpdate = true;
  }

  pick(raycaster) {
    if (!triangles.length) return undefined;
    this.mesh.geometry.computeBoundingSphere();
    const [hit] = raycaster.intersectObject(this.mesh);
    return hit && { kind: "surface", index: regionOfVertex[hit.face.a], distance: hit.distance };
  }
}
