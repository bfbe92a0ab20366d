"""Which of a plan's calls are on a track of the other direction."""

from app.railway.network import Network
from app.railway.timetable import Train


class TrackSides:
    def __init__(self, network: Network) -> None:
        self._sections = network.sections_by_ends()
        self._sides = {
            (station.id, track.id): track.direction for station in network.stations for track in station.tracks
        }

    def is_opposite(self, train: Train, index: int, track: str) -> bool:
        """A timetabled track never counts, nor does one that the station lacks."""
        call, leg = train.calls[index], max(index, 1)
        direction = self._sections[train.calls[leg - 1].station, train.calls[leg].station][1]
        return track != call.track and self._sides.get((call.station, track), "both") not in ("both", direction)
