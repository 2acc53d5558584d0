format: 1
name: Tables
types:
  overhead: {kind: line, failure_rate_per_km: 0.1, repair: 4h}
sources: [{id: GRID, node: SUB}]
components: components.csv
loads:
  - {id: Village, node: "007", customers: 300, average_kw: 450.5}
  - {id: Farms, node: "NO", customers: 100, average_kw: 1250}
