"""Talk to notebook kernels over Unix sockets where there are any.

Over TCP, Jupyter picks free ports and lets the kernel bind them a moment later. On a busy machine
another program may take one in between, and the kernel dies.
"""

import os
import tempfile
from typing import Any

from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient


class _SocketKernelManager(AsyncKernelManager):
    def __init__(self, **options: Any) -> None:
        self._sockets = tempfile.TemporaryDirectory()  # removed with the manager
        super().__init__(transport="ipc", ip=os.path.join(self._sockets.name, "k"), **options)


def use_sockets() -> None:
    """Apply to every notebook that this process executes. myst-nb has no setting for it."""
    if os.name == "posix":
        NotebookClient.kernel_manager_class = _SocketKernelManager  # type: ignore[assignment]
