"""A SAP PM list export, where the settings say so. The file adapter also tells one by itself."""

from macad.hosts import Source
from macad_adapters.hosts.files import FileAdapter


class SapAdapter(FileAdapter):
    @classmethod
    def recognises(cls, source: Source) -> int:
        return 0

    @property
    def is_sap(self) -> bool:
        return True
