"""From a scan to lines of text. It knows no deck or listing, or a proof would be circular.

Start at `pages`, which is what the rest of deckrun uses. `document` gives each sheet as an image,
or as text (`pdf_text`). `reader` takes an image through the steps in turn: `cleaning` makes it
black on white, `geometry` straightens it, `layout` cuts it into rows and patches of print, and
`columns` cuts those into the printer's columns. `decoding` then weighs what the `recogniser` sees
against the page's own `typeface` and the `spelling` of numbers. The result is a `page`, which says
where each word stood and whether it is in doubt. `marks` finds ink for all the steps, and `kinds`
tells a scan from text without loading any of them.
"""
