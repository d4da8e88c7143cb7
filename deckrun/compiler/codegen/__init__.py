"""Generate LLVM's intermediate representation (IR) from the syntax tree, and check types.

Read from the bottom up. `operands` works on values of any type, in the machine's arithmetic.
`frame` is one routine's view of storage, with its bounds checks. `expressions` walks the tree, with
`intrinsics` and `calls`. `statements` does the same for a routine's body, with `labels`, `loops`,
`hoisting`, and `transfers` for READ and WRITE. `routine` adds the prologue and the epilogue.
`linker` resolves each called name, perhaps to the `library`, and `program` drives the whole.
"""
