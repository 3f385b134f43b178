"""What the coded values are called in a sentence."""

from ..message import Either, Message, msg

WORDS = {
    "airborne_collision": msg("Airborne collision"),
    "aircraft_upset": msg("Aircraft upset"),
    "collision_on_runway": msg("Collision on runway"),
    "excursion": msg("Excursion"),
    "fire_smoke_pressurisation": msg("Fire, smoke and pressurisation"),
    "ground_damage": msg("Ground damage"),
    "obstacle_collision": msg("Obstacle collision in flight"),
    "terrain_collision": msg("Terrain collision"),
    "other_injuries": msg("Other injuries"),
    "security": msg("Security"),
    "none": msg("No likelihood of an accident"),
    "over_100": msg("More than 100 possible fatalities"),
    "20_to_100": msg("Between 20 and 100 possible fatalities"),
    "2_to_19": msg("Between 2 and 19 possible fatalities"),
    "1": msg("1 possible fatality"),
    "0": msg("0 possible fatalities"),
    "stopped": msg("Stopped"),
    "remaining_known": msg("Remaining known"),
    "remaining_assumed": msg("Remaining assumed"),
    "failed_known": msg("Failed known"),
    "failed_assumed": msg("Failed assumed"),
    "not_applicable": msg("Not applicable"),
    "effective": msg("effective"),
    "limited": msg("limited"),
    "minimal": msg("minimal"),
    "not_effective": msg("not effective"),
}
BARRIERS = (
    msg("Aircraft, equipment and infrastructure design"),
    msg("Tactical planning"),
    msg("Regulations, procedures, processes"),
    msg("Situational awareness and action"),
    msg("Warning systems operation and action"),
    msg("Late recovery from a potential accident situation"),
    msg("Protections"),
    msg("Low energy occurrence"),
)


def either(analyst: Message, reader: Message) -> Message:
    """The analyst's sentence names the column or the setting to correct. The reader's does not."""
    return msg("{text}", text=Either(analyst, reader))
