import sys

from mcts_teach.cli import main

sys.exit(main())
