"""Sources of I/Q samples: an RTL-SDR, an rtl_tcp server, files and pipes."""
