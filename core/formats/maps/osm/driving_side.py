"""Which side of the road a map's country drives on."""

import numpy as np

from routescope.core.graph.geometry import Space, distance_m

_KEEP_LEFT = (
    "AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GY HK ID IE IM IN JE JM JP KE KI KN KY LC "
    "LK LS MO MS MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC TH TK TL TO TT TV TZ UG "
    "VC VG VI WS ZA ZM ZW"
)
# West, south, east and north of boxes that hold all of those countries. Elsewhere nothing needs looking up.
_BOXES = (
    *((-11, 49, 2, 61), (14, 34, 35, 36.2), (-15, -38, 64, 5.5), (60, -55, 180, 46), (-180, -30, -125, 5)),
    *((-82, 1, -53, 33), (-62, -53, -57, -51)),
)


def keeps_left(x: float, y: float) -> bool:
    """By the country of the nearest airfield, of which the world has some 28,000."""
    if not any(west <= x <= east and south <= y <= north for west, south, east, north in _BOXES):
        return False
    import airportsdata

    fields = list(airportsdata.load().values())
    lon, lat = np.array([(each["lon"], each["lat"]) for each in fields]).T
    return fields[int(distance_m(Space.GLOBE, lon, lat, x, y).argmin())]["country"] in _KEEP_LEFT.split()
