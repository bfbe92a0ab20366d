"""The files of the train-diagram programs ETRC, pyETRC and qETRC."""

from app.formats.diagrams.etrc import is_etrc, read_etrc
from app.formats.diagrams.qetrc import is_qetrc, read_qetrc

__all__ = ["is_etrc", "is_qetrc", "read_etrc", "read_qetrc"]
