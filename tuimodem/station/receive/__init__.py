"""From a source to the waterfall, the receive pane and the band list."""
