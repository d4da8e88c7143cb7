"""Number styles: how each maker's run-time library printed a value.

`style` has the base class, which follows the standard under a FORMAT. Each other module is one
library, and overrides only what that library did otherwise.
"""
