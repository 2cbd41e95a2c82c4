"""Everything that a key or the palette can do, by subject. `table` lists the subjects."""
