"""From a file as people save it to cards that know where they came from.

Read it in two halves. The first turns bytes into cards: `deck` opens a `source`, decodes it with
`textfile` and `records`, or with `images` and `hollerith`, and gives each `card`. The second finds
the jobs among them: `job_control` sorts the cards with `system_cards`, `control_cards`, `jcl` and
`fortran_source`, and keeps the `current_job`. A restored program then takes its cards from the
`hopper`, and a job's own program gets an `fortran_job`, perhaps with a `source_file`. `sequence`,
`advice` and `whole_job` word the warnings.
"""
