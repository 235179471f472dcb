"""The mistakes that several questions on G-networks share."""

from qteach.authoring import Mistakes

SIGNALS = Mistakes(
    subtracted="13.7: You took the negative customers off the arrivals, as if each found someone "
    "to remove. Those that find the station empty are wasted.",
    no_negatives="13.7: You left out the negative customers. A busy station loses customers in two "
    "ways.",
    all_hit="13.7: You counted every negative customer as a removal. One that finds the station "
    "empty removes nobody.",
    never_idle="13.8: You let a station send customers on at its full service rate. It completes "
    "services only while it is busy.",
    all_served="13.8: You let everyone who joins a station go on from it. Those who are removed "
    "are never served, and send nothing on.",
)
