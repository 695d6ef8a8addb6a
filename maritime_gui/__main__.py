import sys

from maritime_gui.cli import main

sys.exit(main())
