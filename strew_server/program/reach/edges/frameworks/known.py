"""The rows, folded. Each name here stands for the field of `Framework` that it is made from."""

import re
from collections.abc import Iterable

from strew_server.program.reach.edges.frameworks.rows import FRAMEWORKS


def _names(lists: Iterable[str]) -> frozenset[str]:
    return frozenset(word for each in lists for word in each.split())


def _pattern(lists: Iterable[str], form: str = "{}") -> re.Pattern[str]:
    return re.compile(form.format("|".join(sorted(_names(lists))) or "(?!)"))


INERT_ANNOTATIONS = _names(row.inert for row in FRAMEWORKS)
DESCRIPTIVE = _pattern(row.descriptive for row in FRAMEWORKS)
IDLE_ANNOTATIONS = _names(row.idle for row in FRAMEWORKS)
IDLE_ANNOTATION_KEYS = _names(row.idle_keys for row in FRAMEWORKS)

WHOLE_CONTEXTS = _names(row.starts_context for row in FRAMEWORKS)
FIND_EVERY_BEAN = _names(row.starts_context for row in FRAMEWORKS if row.finds_every_bean)
FIND_THE_APPLICATION = _names(row.finds_application for row in FRAMEWORKS)
WEB_SLICES = _names(row.web_slices for row in FRAMEWORKS)
OTHER_SLICE = _pattern(row.other_slices for row in FRAMEWORKS)
STARTS_A_CONTEXT = tuple(_names(row.context_classes for row in FRAMEWORKS))
IMPORT_BEANS = _names(row.imports_beans for row in FRAMEWORKS)
INJECTED = _names(row.injects for row in FRAMEWORKS)

APPLICATIONS = _names(row.applications for row in FRAMEWORKS)
CONTROLLERS = _names(row.controllers for row in FRAMEWORKS)
CONFIGURATIONS = _names(row.configurations for row in FRAMEWORKS)
BEANS = CONTROLLERS | CONFIGURATIONS | _names(row.services for row in FRAMEWORKS)
NEVER_DATA = CONTROLLERS | _names(row.never_data for row in FRAMEWORKS)
OPTIONAL_BEAN = _pattern(row.optional_beans for row in FRAMEWORKS)
RUN_AT_START = _names(row.runs_at_start for row in FRAMEWORKS)
BEAN_METHODS = _names(row.bean_methods for row in FRAMEWORKS)
BARE_BEAN_METHODS = _names(row.bare_bean_methods for row in FRAMEWORKS)
CALLED_AT_THE_END = _names(row.ends_beans for row in FRAMEWORKS)
OBSERVERS = _names(row.observers for row in FRAMEWORKS)
SCANNED_PACKAGES = _names(row.scanned_packages for row in FRAMEWORKS)

ENTITIES = _names(row.entities for row in FRAMEWORKS)
COLUMNS = _names(row.columns for row in FRAMEWORKS)
PROPERTY_HOLDERS = _names(row.property_holders for row in FRAMEWORKS)
MAPPERS = _names(row.mappers for row in FRAMEWORKS)
REPOSITORY = _pattern(row.repositories for row in FRAMEWORKS)
READ_GETTERS = _names(row.reads_getters for row in FRAMEWORKS)
GENERATED_CLASS = re.compile(
    _pattern((row.generated_prefixes for row in FRAMEWORKS), "^(?:{})").pattern
    + _pattern((row.generated_suffixes for row in FRAMEWORKS), "|(?:{})$").pattern
)
TYPE_TOKENS = _pattern((row.type_tokens for row in FRAMEWORKS), "(?:{})$")

ROUTE_PREFIXES = _names(row.route_prefixes for row in FRAMEWORKS)
BEFORE_A_HANDLER = _names(row.before_handlers for row in FRAMEWORKS)
DURING_A_REQUEST = BEFORE_A_HANDLER | _names(row.during_requests for row in FRAMEWORKS)
GRAPHQL_HANDLERS = _names(row.graphql_handlers for row in FRAMEWORKS)
GRAPHQL_CALLS = _names(row.graphql_calls for row in FRAMEWORKS)
HTTP_CLIENTS = _pattern(row.http_clients for row in FRAMEWORKS)
REQUEST_CALLS = _names(row.request_calls for row in FRAMEWORKS)
BASE_PATH_CALLS = _names(row.base_path_calls for row in FRAMEWORKS)
BROWSERS = _pattern(row.browsers for row in FRAMEWORKS)

MOCKING_CALLS = _names(row.mocking_calls for row in FRAMEWORKS)
MOCK_FIELDS = _names(row.mock_fields for row in FRAMEWORKS)
MOCK_BEANS = _names(row.mock_beans for row in FRAMEWORKS)
SPIES = _names(row.spies for row in FRAMEWORKS)
REAL_MOCKS = _names(row.real_mocks for row in FRAMEWORKS)

STEP_LIBRARIES = _pattern(row.steps for row in FRAMEWORKS)
SET_UP_METHODS = _names(row.set_up_methods for row in FRAMEWORKS)
SET_UP_ANNOTATIONS = _names(row.set_up_annotations for row in FRAMEWORKS)
RUNNERS = _names(row.runners for row in FRAMEWORKS)
NAME_METHODS = _names(row.names_methods for row in FRAMEWORKS)

BINDING_LIBRARIES = _pattern(row.binds for row in FRAMEWORKS)
PLAIN_LIBRARIES = _pattern(row.plain for row in FRAMEWORKS)
TAKE_A_CLASS_IDLY = _names(row.idle_calls for row in FRAMEWORKS)
FLUENT_STARTS = _pattern(row.fluent_starts for row in FRAMEWORKS)
FLUENT_ENDS = _names(row.fluent_ends for row in FRAMEWORKS)
LIBRARY_LOOKUPS = _pattern(row.lookups for row in FRAMEWORKS)
LIBRARY_READERS = _pattern(row.readers for row in FRAMEWORKS)
