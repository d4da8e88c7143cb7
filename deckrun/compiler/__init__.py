"""Compile a job's own FORTRAN IV, and run it in the words of its own machine.

    cards → syntax → storage → codegen → LLVM → native code ⇄ runtime → printer records

`translate` is the way in, and `runtime.execution` runs what it makes. docs/design/compiler.md
follows a program the whole way. Only `limits` and the machines' names are imported before a job
needs the compiler.
"""
