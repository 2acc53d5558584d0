# A generator that carries an island (Lee, Moon and Kim, 2010). The feeder is read as a chain with the
# generator at its end. Try `distrel analyze` on it with `--method psp`.
format: 1
name: Five-load feeder with a generator

types:
  fast_breaker: {kind: breaker, operating_time: 0s}
  section: {kind: line, repair: 1h, from_device: fast_breaker, to_device: fast_breaker}

sources:
  - {id: MTR, node: N0, failure_rate: 0.001, repair: 10h}

components:
  - {id: l1, type: section, from: N0, to: N1, failure_rate: 0.065}
  - {id: l2, type: section, from: N1, to: N2, failure_rate: 0.13}
  - {id: l3, type: section, from: N2, to: N3, failure_rate: 0.065}
  - {id: l4, type: section, from: N3, to: N4, failure_rate: 0.098}
  - {id: l5, type: section, from: N4, to: N5, failure_rate: 0.033}

loads:
  - {id: LP1, node: N1, customers: 50, average_kw: 1500}
  - {id: LP2, node: N2, customers: 12, average_kw: 400}
  - {id: LP3, node: N3, customers: 4, average_kw: 500}
  - {id: LP4, node: N4, customers: 50, average_kw: 1000}
  - {id: LP5, node: N5, customers: 10, average_kw: 1000}

generators:
  - {id: DG, node: N5, capacity_kw: 2500, failure_rate: 0.005, repair: 5h, start: 0s}
