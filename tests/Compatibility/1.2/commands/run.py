"""Runs the commands in the .txt files beside this one, by 1.0's runner. That suite must be on the path."""
import sys
from pathlib import Path

from commands import run

run.HERE = Path(__file__).resolve().parent
sys.exit(run.main())
