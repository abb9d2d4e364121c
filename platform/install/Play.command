#!/bin/sh
# Starts the game on vkarena. A double-click opens it in Terminal, whose window stays.
exec "$(dirname "$0")/vkarena" play "$@"
