"""From a scan to lines of text. It knows no deck or listing, or a proof would be circular."""
