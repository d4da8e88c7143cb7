"""The tree into LLVM's intermediate language. Types are checked on the way.

Read from the bottom up. `operands` works on values of any type, in the machine's arithmetic.
`frame` is one routine's view of storage, and checks every address. `expressions` walks the tree,
with `intrinsics` and `calls`. `transfers` is READ and WRITE, `routine` is the other statements,
and `linker` says what each called name means. `loops` writes a DO, and `hoisting` moves its checks
out of it. `program` puts the whole together.
"""
