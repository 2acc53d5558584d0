# A village at the end of a long line, with solar panels and a battery. The data are made up. What the island can
# carry depends on the hour, so this study is for `distrel run` alone.
format: 1
name: Village with solar panels and a battery

settings:
  island_shedding: true       # When supply is short, the clinic is served first.

profiles:                     # One day that repeats; a year of 8,760 hours works too.
  village: {file: microgrid-profiles.csv}
  sun: {file: microgrid-profiles.csv}

types:
  automatic: {kind: breaker, operating_time: 10s}

sources:
  - {id: GRID, node: SUB}

components:
  - {id: LINE, from: SUB, to: V, length_km: 30, failure_rate_per_km: 0.08, repair: 6h, from_device: breaker, to_device: automatic}

loads:
  - {id: Clinic, node: V, customers: 1, average_kw: 20, priority: 1, sector: yun_office}
  - {id: Homes, node: V, customers: 120, average_kw: 80, priority: 2, sector: yun_residential, profile: village}

generators:
  - {id: PV, node: V, capacity_kw: 200, profile: sun}
  - {id: BATTERY, node: V, capacity_kw: 110, energy_kwh: 400, initial_charge: 0.9, efficiency: 0.9, failure_rate: 0.5, repair: 48h}
