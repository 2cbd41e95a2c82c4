"""`python -m tuimodem` is the `tuimodem` command."""

from tuimodem.cli.main import main

raise SystemExit(main())
