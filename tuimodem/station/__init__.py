"""The station owns the devices and the modems, and serves screens over a local socket."""
