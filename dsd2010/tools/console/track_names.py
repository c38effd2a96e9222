"""The file of track names, which `dsd config` or an editor may change while the console runs."""

from dsd2010.tools.errors import UserError
from dsd2010.tools.settings import load_names, names_path, save_names


class TrackNames:
    def __init__(self) -> None:
        self.names: dict[int, str] = {}
        self.problem = ""
        self._stamp: object = ()

    def follow_file(self) -> bool:
        """True if it has changed."""
        try:
            found = names_path().stat()
            stamp: object = (found.st_mtime_ns, found.st_size, found.st_ino)
        except OSError:
            stamp = None
        if stamp == self._stamp:
            return False
        self._stamp = stamp
        try:
            self.names, self.problem = load_names(), ""
        except (UserError, OSError) as error:
            self.problem = str(error)
        return True

    def rename(self, position: int, name: str) -> None:
        save_names(load_names() | {position: name})
        self._stamp = ()
