# The five-node system of Kim (2015): closed loops, and Weibull times given by mean and variance.
format: 1
name: Five-node meshed system

types:
  element: {kind: line, failure_mode: passive, time_to_failure: {distribution: weibull, mean: 1000h, variance_h2: 1000}, repair: {distribution: weibull, mean: 30h, variance_h2: 100}}

sources:
  - {id: GRID, node: n1}

components:
  - {id: e1, type: element, from: n1, to: n2}
  - {id: e2, type: element, from: n2, to: n3}
  - {id: e3, type: element, from: n3, to: n4}
  - {id: e4, type: element, from: n2, to: n5}
  - {id: e5, type: element, from: n5, to: n4}
  - {id: e6, type: element, from: n1, to: n4}
  - {id: e7, type: element, from: n2, to: n3}

loads:
  - {id: load1, node: n3, customers: 1, average_kw: 1000}
  - {id: load2, node: n4, customers: 1, average_kw: 1000}

nodes:
  - {id: n1, x: 0, y: 0}
  - {id: n2, x: 1, y: 1}
  - {id: n3, x: 3, y: 1}
  - {id: n4, x: 3, y: -1}
  - {id: n5, x: 1.6, y: 0}
