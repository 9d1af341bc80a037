# The benchmark of Gimpel et al., Nature Communications 17, 3963 (2026), for helix: 19,456 random
# bytes in strands of 150 nt, decoded from shuffled reads. Each experiment is one row of the table
# in docs/benchmarks/helix.md, and is passed when at least 19 of its 20 trials are exact.
name: codec-benchmark
seed: 1
trials: 20
inputs: ["random:19456"]
codec: {name: helix, source: raw}
strand: {length_nt: 150, primers: none}
consensus: {method: beam}

experiments:
  errors-20:
    codec: {bits_per_nt: 1.5, protection: dropout}
    channel: {preset: plain, error_rate: 0.20, sequencing: {depth: 30}}
  errors-25:
    codec: {bits_per_nt: 1.0, protection: balanced}
    channel: {preset: plain, error_rate: 0.25, sequencing: {depth: 30}}
  lost-68:
    codec: {bits_per_nt: 0.5, protection: dropout}
    channel: {preset: plain, error_rate: 0, synthesis: {dropout: 0.68}, sequencing: {depth: 30}}
  three-reads:
    codec: {bits_per_nt: 1.0, protection: errors}
    channel: {preset: plain, error_rate: 0.10, sequencing: {depth: 3}}
  one-read:
    codec: {bits_per_nt: 0.75, protection: errors}
    channel: {preset: plain, error_rate: 0.05, sequencing: {depth: 1}}
  # 113.7 EB/g x 0.5 bits/nt / 0.43 stored copies = 132 EB/g.
  density:
    codec: {bits_per_nt: 0.5, protection: dropout}
    channel: {preset: high-fidelity, storage: {copies: 0.43}, sequencing: {depth: 30}}
