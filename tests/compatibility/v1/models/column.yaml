format: 1
title: A cantilever column with a mass on top
plane: xz
materials:
  light: { e: 200 GPa, nu: 0.3, density: 0, alpha: 1.0e-5 }
sections:
  bar: { type: general, a: 50 cm2, iy: 2000 cm4, iz: 2000 cm4, it: 100 cm4 }
nodes:
  foot: [0, 0, 0]
  head: [0, 0, 400 cm]
members:
  column: { nodes: [foot, head], section: bar, material: light }
supports:
  foot: fixed
masses:
  head: 2 t
load_cases:
  P: { nodal: [{ node: head, fz: -100 kN }] }
  H: { nodal: [{ node: head, fx: 5 kN }] }
  T: { member: [{ member: column, temperature: 30 K }] }
combinations:
  both: { factors: { P: 2, H: 1 } }
analyses:
  static: { type: linear }
  stability: { type: buckling, load: P, modes: 1 }
  sway: { type: second_order, loads: [both] }
  modes: { type: modal, modes: 1 }
