"""`python -m ontomend` is the `ontomend` command."""

from ontomend._cli import main

raise SystemExit(main())
