"""Where the standalone program starts."""

import multiprocessing
import os
import sys


def hide_bundled_libraries() -> None:
    """The launcher points the loader at our libraries, which git must not load for its own."""
    # Our own child processes then start through the launcher afresh.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"
    if sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original


if __name__ == "__main__":
    multiprocessing.freeze_support()
    hide_bundled_libraries()

    from strew_server.cli.main import run

    run()
