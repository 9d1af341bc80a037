# The error generator of the published codec benchmark. Every strand that does not drop out gets
# exactly `depth` forward reads. Each is made alone, with 53% of `error_rate` as substitutions, 45%
# as deletions and 2% as insertions. Quality scores are the same for every base.
#
# Source: Gimpel et al., Nat Commun 17, 3963 (2026), doi:10.1038/s41467-026-70548-3.
# Extrapolated: nothing, but it models no laboratory. The study varies the rate; 1% is our choice.
format: 1
channel:
  error_rate: 0.01
  synthesis: {dropout: 0}
  sequencing: {depth: 30, sampling: even}
