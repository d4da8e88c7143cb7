"""Run the compiled code, and serve it.

`execution` is the place to start: it has `engine` turn the code into the host's instructions,
runs them in a thread, and watches the clock. What the code asks for comes to `services`, which
hands it to `writing` or `reading`. They move records to and from the `units`, and edit them with
`fields`, or with `free_input` and `free_output` where there is no FORMAT. All share the run's
`state` and `memory`, and stop it with `faults`. `multiprecision` has the CDC's DSIN and its kin,
and `host` the other routines of the library that need Python, such as the plotter's.
"""
