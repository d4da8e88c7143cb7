"""A job's own FORTRAN IV, compiled and run in the words of its own machine.

    cards → syntax → storage → codegen → LLVM → native code ⇄ runtime → printer records

`translate` is the way in, and `runtime.execution` runs what it makes. `machines` describes each
machine, and every stage asks it. `protocol` is what the compiled code and the run-time library
have agreed, and `ir` writes LLVM's language. The stages `syntax`, `storage` and `codegen` share
`types`, the makers' extensions in `dialect`, the `limits`, and one list of `diagnostics`.
Only the limits and the machines' names are imported before a job needs the compiler.
"""
