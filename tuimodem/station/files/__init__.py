"""What is kept on disk: settings, the logbook and receive logs."""
