"""Take decks through their programs: the registry, the runner, outputs and batches.

Start at `runner`, which takes one deck through its jobs under the user's `settings`. `dispatch`
gives each job to a restored program from the `registry`, or to `fortran_program`. `render` sends
what comes out to a format. `batch` does that for many decks, in `workers` if asked, once `inputs`
has seen that no input would be overwritten.
"""
