"""Growth results -> JSON, text, charts and HTML.

growth_json(growth), write_parts(screen, growth_parts(growth)), growth_section(growth)
"""

from strew_server.report.growth.outline import growth_parts
from strew_server.report.growth.parts import write_parts
from strew_server.report.growth.sections import growth_section
from strew_server.report.growth.to_json import growth_json

__all__ = ["growth_json", "growth_parts", "growth_section", "write_parts"]
