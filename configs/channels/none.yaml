# The perfect channel: every strand gets exactly `depth` forward reads without errors. Rates that
# are set on top of it apply.
#
# Source: none is needed. Extrapolated: nothing.
format: 1
channel:
  sequencing: {depth: 10, sampling: even}
