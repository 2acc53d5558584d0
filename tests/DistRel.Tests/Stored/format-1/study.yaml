format: 1                     # Try it with: distrel run FILE
types:                        # Failure data that components share. Rates are a year.
  overhead: {kind: line, failure_rate_per_km: 0.1, repair: 4h}
sources: [{id: GRID, node: SUB}]
components:                   # A fault trips the breaker; an hour later the switch can isolate L2.
  - {id: L1, type: overhead, from: SUB, to: A, length_km: 2, from_device: breaker}
  - {id: L2, type: overhead, from: A, to: B, length_km: 3, from_device: switch}
loads:                        # Who loses supply.
  - {id: Village, node: A, customers: 300, average_kw: 450, sector: homes}
  - {id: Farms, node: B, customers: 100, average_kw: 250, sector: homes}
sectors:
  homes: {cost_per_kw: {1min: 0.1, 1h: 3, 4h: 15, 8h: 36}}
thresholds: {saidi: 5h}
sweep:
  scenarios:
    - {name: fuse on L2, annual_cost: 150, set: {components.L2.from_device: fuse}}
    - {name: faster repairs, annual_cost: 2000, set: {types.overhead.repair: 3h}}
