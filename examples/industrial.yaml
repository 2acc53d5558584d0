# Step cost tables and dual supplies with automatic transfer. The costs are those of Choi et al.; the estate is
# made up, since the paper prints no network. One cost falls with duration, as printed, and draws a warning.
format: 1
name: Dual-supply industrial estate

settings:
  switching: 25min

types:
  cable: {kind: line, failure_rate_per_km: 0.04, repair: {distribution: fixed, mean: 6h}}
  transformer: {kind: transformer, failure_rate: 0.015, repair: {distribution: fixed, mean: 10h}}
  automatic: {kind: switch, operating_time: 2s}
  manual: {kind: switch}

sectors:
  textile: {interpolation: step, cost_per_kw: {3s: 8.421, 1min: 8.724, 5min: 9.5, 30min: 13.935, 1h: 16.952, 4h: 22.881, 8h: 34.388}, above: 39.768}
  paper: {interpolation: step, cost_per_kw: {3s: 1.66, 1min: 1.678, 5min: 1.781, 30min: 2.1, 1h: 2.619, 4h: 9.017, 8h: 15.381}, above: 22.055}
  chemicals: {interpolation: step, cost_per_kw: {3s: 39.806, 1min: 50.294, 5min: 52.042, 30min: 61.505, 1h: 70.181, 4h: 84.372, 8h: 98.95}, above: 115.854}
  electronics: {interpolation: step, cost_per_kw: {3s: 80.335, 1min: 120.718, 5min: 174.493, 30min: 230.076, 1h: 229.5, 4h: 299.369, 8h: 405.556}, above: 430.514}
  food: {interpolation: step, cost_per_kw: {3s: 22.783, 1min: 44.747, 5min: 78.02, 30min: 128.504, 1h: 182.49, 4h: 410.426, 8h: 896.906}, above: 1103.595}
  metal: {interpolation: step, cost_per_kw: {3s: 12.886, 1min: 18.706, 5min: 33.359, 30min: 63.288, 1h: 111.716, 4h: 210.649, 8h: 420.882}, above: 554.733}
  machinery: {interpolation: step, cost_per_kw: {3s: 11.594, 1min: 15.95, 5min: 26.605, 30min: 59.443, 1h: 106.757, 4h: 229.865, 8h: 399.013}, above: 619.161}
  electric_machinery: {interpolation: step, cost_per_kw: {3s: 7.7, 1min: 13.634, 5min: 21.47, 30min: 45.794, 1h: 86.786, 4h: 226.114, 8h: 388.452}, above: 604.103}
  audio_visual: {interpolation: step, cost_per_kw: {3s: 9.647, 1min: 12.709, 5min: 23.045, 30min: 53.517, 1h: 92.411, 4h: 215.753, 8h: 337.946}, above: 448.962}
  motor_vehicles: {interpolation: step, cost_per_kw: {3s: 23.699, 1min: 36.683, 5min: 49.706, 30min: 83.612, 1h: 120.061, 4h: 206.528, 8h: 351.617}, above: 560.296}
  other_transport: {interpolation: step, cost_per_kw: {3s: 9.316, 1min: 12.862, 5min: 15.782, 30min: 39.42, 1h: 66.047, 4h: 142.871, 8h: 253.682}, above: 298.673}

sources:
  - {id: SUBA, node: BUSA}
  - {id: SUBB, node: BUSB}

components:
  - {id: A1, type: cable, from: BUSA, to: A1n, length_km: 1.5, from_device: breaker}
  - {id: A2, type: cable, from: A1n, to: A2n, length_km: 1.5, from_device: switch}
  - {id: A3, type: cable, from: A2n, to: A3n, length_km: 1.5, from_device: switch}
  - {id: B1, type: cable, from: BUSB, to: B1n, length_km: 1.5, from_device: breaker}
  - {id: B2, type: cable, from: B1n, to: B2n, length_km: 1.5, from_device: switch}
  - {id: B3, type: cable, from: B2n, to: B3n, length_km: 1.5, from_device: switch}
  - {id: textile_main, type: automatic, from: A1n, to: textile_in}
  - {id: textile_standby, type: automatic, from: B1n, to: textile_in, normally_open: true}
  - {id: textile_tr, type: transformer, from: textile_in, to: textile, from_device: fuse}
  - {id: paper_main, type: automatic, from: B2n, to: paper_in}
  - {id: paper_standby, type: automatic, from: A2n, to: paper_in, normally_open: true}
  - {id: paper_tr, type: transformer, from: paper_in, to: paper, from_device: fuse}
  - {id: chemicals_main, type: automatic, from: A3n, to: chemicals_in}
  - {id: chemicals_standby, type: automatic, from: B3n, to: chemicals_in, normally_open: true}
  - {id: chemicals_tr, type: transformer, from: chemicals_in, to: chemicals, from_device: fuse}
  - {id: electronics_main, type: automatic, from: B1n, to: electronics_in}
  - {id: electronics_standby, type: automatic, from: A1n, to: electronics_in, normally_open: true}
  - {id: electronics_tr, type: transformer, from: electronics_in, to: electronics, from_device: fuse}
  - {id: food_main, type: manual, from: A2n, to: food_in}
  - {id: food_tr, type: transformer, from: food_in, to: food, from_device: fuse}
  - {id: metal_main, type: manual, from: B3n, to: metal_in}
  - {id: metal_tr, type: transformer, from: metal_in, to: metal, from_device: fuse}
  - {id: machinery_main, type: manual, from: A1n, to: machinery_in}
  - {id: machinery_tr, type: transformer, from: machinery_in, to: machinery, from_device: fuse}
  - {id: electric_machinery_main, type: manual, from: B2n, to: electric_machinery_in}
  - {id: electric_machinery_tr, type: transformer, from: electric_machinery_in, to: electric_machinery, from_device: fuse}
  - {id: audio_visual_main, type: manual, from: A3n, to: audio_visual_in}
  - {id: audio_visual_tr, type: transformer, from: audio_visual_in, to: audio_visual, from_device: fuse}
  - {id: motor_vehicles_main, type: manual, from: B1n, to: motor_vehicles_in}
  - {id: motor_vehicles_tr, type: transformer, from: motor_vehicles_in, to: motor_vehicles, from_device: fuse}
  - {id: other_transport_main, type: manual, from: A2n, to: other_transport_in}
  - {id: other_transport_tr, type: transformer, from: other_transport_in, to: other_transport, from_device: fuse}

loads:
  - {id: textile, node: textile, feeder: A, customers: 1, average_kw: 1690, sector: textile}
  - {id: paper, node: paper, feeder: B, customers: 1, average_kw: 4237, sector: paper}
  - {id: chemicals, node: chemicals, feeder: A, customers: 1, average_kw: 6913, sector: chemicals}
  - {id: electronics, node: electronics, feeder: B, customers: 1, average_kw: 1490, sector: electronics}
  - {id: food, node: food, feeder: A, customers: 1, average_kw: 60, sector: food}
  - {id: metal, node: metal, feeder: B, customers: 1, average_kw: 95, sector: metal}
  - {id: machinery, node: machinery, feeder: A, customers: 1, average_kw: 147, sector: machinery}
  - {id: electric_machinery, node: electric_machinery, feeder: B, customers: 1, average_kw: 218, sector: electric_machinery}
  - {id: audio_visual, node: audio_visual, feeder: A, customers: 1, average_kw: 129, sector: audio_visual}
  - {id: motor_vehicles, node: motor_vehicles, feeder: B, customers: 1, average_kw: 252, sector: motor_vehicles}
  - {id: other_transport, node: other_transport, feeder: A, customers: 1, average_kw: 142, sector: other_transport}
