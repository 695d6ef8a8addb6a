import sys

from maritime_gui.cli.launcher import main

sys.exit(main())
