"""The monitor process: an engine under a name of its own, so that a process list tells the two apart."""

from dp.audio.engine import main

if __name__ == "__main__":
    main()
