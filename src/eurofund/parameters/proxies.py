"""Settings of the proxies and of their training sets."""

from eurofund.parameters.section import Section


class ProxyDataSettings(Section):
    pass


class ProxySettings(Section):
    pass


class GenerativeSettings(Section):
    pass
