"""As 0.1.0 did"""

from ..corrections import StandIns

STAND_INS: StandIns = {}
