"""Mathematics that several programs share, in a fixed order of operations.

Start at `arithmetic`, whose sums and powers give the same bits everywhere. `averages`, `lines`,
`accuracy` and `winters` are built on it. Their numbers may be an old computer's: `machine` defines
such a number, and `cdc`, `neac` and `neac_array` say how each one rounds. Nothing here reads or
prints.
"""
