# The substation of examples/two-supplies.yaml with no adverse weather, so that its outages are rare.
format: 1
name: Substation with two supplies

types:
  breaker: {success_probability: 0.995}
  line: {failure_rate: 0.2, repair: 10h, from_device: breaker}
  transformer: {failure_rate: 0.015, repair: 200h, maintenance_rate: 1, maintenance: 8h, to_device: breaker}

sources:
  - {id: NORTH, node: N}
  - {id: SOUTH, node: S}

components:
  - {id: L1, type: line, from: N, to: H1}
  - {id: T1, type: transformer, from: H1, to: BUS}
  - {id: L2, type: line, from: S, to: H2}
  - {id: T2, type: transformer, from: H2, to: BUS}

loads:
  - {id: Town, node: BUS, feeder: town, customers: 8000, average_kw: 15000}
