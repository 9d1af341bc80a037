# A pool after five half-lives, when 97% of its molecules are broken. The fragments of both strands
# are kept, selected by size, given a tail of C and T, and read.
#
# Source: the decay challenge of Gimpel et al., Digital Discovery 3, 2497 (2024),
# doi:10.1039/D4DD00220B, which leaves deamination out; `storage: {substitution: null}` adds it.
# Extrapolated: lengths other than 150 nt, for which the half-lives are kept and not the rate of
# cuts. Fragments are drawn independently of one another, and whole molecules get no tail.
format: 1
channel:
  synthesis: {method: deposition}
  storage: {copies: 10, half_lives: 5, broken: fragments, substitution: 0}
  pcr: {polymerase: taq, cycles_before: 15, cycles_after: 15}
  sequencing:
    platform: illumina
    depth: 30
    sampling: random
    substitution: 0.0018115
    substitution_profile: [1]
