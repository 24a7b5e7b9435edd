"""Settings of the Solvency II calculation."""

from eurofund.parameters.section import Section


class SolvencySettings(Section):
    pass
