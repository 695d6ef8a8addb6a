import sys

from maritime_gui.installation.launcher import main

sys.exit(main())
