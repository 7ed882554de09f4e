// The canvas, its camera, and the pointer.

const FIELD_OF_VIEW = 22;
const DIRECTIONS = { "3D": [0.62, -1, 0.55], X: [1, 0, 0], Y: [0, -1, 0], Z: [0, -1e-4, 1] };

class Stage {
  /** `context` is the canvas's WebGL 2 context. */
  constructor(canvas, context, onClick) {
    this.canvas = canvas;
    this.renderer = new THREE.WebGLRenderer({ canvas, context });
    this.renderer.setClearColor("#ffffff");
    this.camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW, 1, data.size / 100, data.size * 60);
    this.camera.up.set(0, 0, 1);
    const lamp = new THREE.DirectionalLight("#ffffff", 1.7);
    lamp.position.set(0.4, 0.9, 0.6);
    this.camera.add(lamp, lamp.target);
    this.content = new THREE.Group();
    this.scene = new THREE.Scene().add(this.camera, this.content, new THREE.AmbientLight("#ffffff", 1.6));
    this.controls = new THREE.OrbitControls(this.camera, canvas);
    Object.assign(this.controls, { zoomToCursor: true, maxDistance: data.size * 40 });
    this.controls.addEventListener("change", () => this.redraw());
    this.resize();
    new ResizeObserver(() => this.resize()).observe(canvas);
    let pressed = [0, 0];
    canvas.addEventListener("pointerdown", (event) => (pressed = [event.clientX, event.clientY]));
    canvas.addEventListener("click", (event) => {
      if (Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) > 4) return;
      const { clientWidth, clientHeight } = canvas;
      const raycaster = new THREE.Raycaster();
      const place = new THREE.Vector2((2 * event.offsetX) / clientWidth - 1, 1 - (2 * event.offsetY) / clientHeight);
      raycaster.setFromCamera(place, this.camera);
      onClick(raycaster, (7 * FIELD_OF_VIEW * Math.PI) / 180 / clientHeight);
    });
  }

  resize() {
    const { clientWidth, clientHeight } = this.canvas;
    if (!clientWidth || matchMedia("print").matches) return;
    this.renderer.setPixelRatio(Math.min(2, Math.max(1.5, devicePixelRatio)));
    this.renderer.setSize(clientWidth, clientHeight, false);
    this.camera.aspect = clientWidth / clientHeight;
    this.camera.updateProjectionMatrix();
    this.redraw();
  }

  /** From as near as shows the whole structure. */
  look(direction) {
    const towards = new THREE.Vector3(...DIRECTIONS[direction]).normalize();
    this.camera.position.copy(towards);
    this.camera.lookAt(0, 0, 0);
    const inverse = this.camera.quaternion.clone().invert();
    const upright = 0.88 * Math.tan((FIELD_OF_VIEW * Math.PI) / 360);
    const slopes = [upright * this.camera.aspect, upright];
    // For each side of the picture, how far out its plane must lie to clear every point.
    const reaches = [-Infinity, -Infinity, -Infinity, -Infinity];
    const point = new THREE.Vector3();
    for (const [places, stride] of [[frames, 9], [vertices, 3], [supportPlaces, 4]]) {
      for (let i = 0; i < places.length; i += stride) {
        const { x, y, z } = point.fromArray(places, i).applyQuaternion(inverse);
        [x, -x, y, -y].forEach((out, side) => (reaches[side] = Math.max(reaches[side], out + z * slopes[side >> 1])));
      }
    }
    const [right, left, top, bottom] = reaches.map((reach) => reach + data.size / 40);
    const distance = Math.max((right + left) / 2 / slopes[0], (top + bottom) / 2 / slopes[1], data.size / 2);
    this.controls.target.set((right - left) / 2, (top - bottom) / 2, 0).applyQuaternion(this.camera.quaternion);
    this.camera.position.copy(this.controls.target).addScaledVector(towards, distance);
    this.controls.update();
    this.redraw();
  }

  show(objects) {
    this.content.traverse((object) => {
      [object.geometry, object.material?.map, object.material].forEach((held) => held?.dispose());
      if (object.isInstancedMesh) object.dispose();
    });
    this.content.clear().add(...objects);
    this.redraw();
  }

  /** Only when something changes, so that an open report costs nothing. */
  redraw() {
    this.pending ??= requestAnimationFrame((time) => {
      this.pending = undefined;
      this.animate?.(time);
      this.renderer.render(this.scene, this.camera);
      turnTriad(this.camera);
      this.canvas.dataset.drawn = "true";
      if (this.animate) this.redraw();
    });
  }
}
