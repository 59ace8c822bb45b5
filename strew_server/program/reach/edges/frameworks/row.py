"""What can be told of a framework."""

from typing import NamedTuple


class Framework(NamedTuple):
    """Each text is a list, parted by spaces. Annotations and calls go by their simple names.

    Where a field says "patterns", its words are regular expressions.
    """

    name: str

    # Annotations that lead nowhere.
    inert: str = ""
    """Nothing calls a method for bearing one."""
    descriptive: str = ""
    """Patterns for the start of those that only describe a class, or give it members."""
    idle: str = ""
    """They only mention the classes that they name."""
    idle_keys: str = ""
    """The same, for one key of any annotation."""

    # How a test starts a container.
    starts_context: str = ""
    """On a test class: the whole application."""
    finds_every_bean: bool = False
    """That context holds every bean of the project, with no class to scan from."""
    finds_application: str = ""
    """Those of `starts_context` that look for an `applications` class in the packages above."""
    web_slices: str = ""
    other_slices: str = ""
    """Patterns."""
    context_classes: str = ""
    """The ends of the names of classes through which code starts a container."""
    imports_beans: str = ""
    injects: str = ""
    """On a test's field or constructor: it gets a real instance."""

    # What a container creates and calls.
    applications: str = ""
    """The beans below this class's package are scanned."""
    controllers: str = ""
    configurations: str = ""
    """Beans that a slice may load too."""
    services: str = ""
    """All other beans."""
    never_data: str = ""
    """Of those, the ones that no library reads properties from."""
    optional_beans: str = ""
    """Patterns for those under which a bean may not be created."""
    runs_at_start: str = ""
    bean_methods: str = ""
    """Of those, the ones whose result's `ends_beans` methods are called at the end."""
    ends_beans: str = ""
    bare_bean_methods: str = ""
    """They run at the start where they have no value. With one they are another framework's."""
    observers: str = ""
    """On a parameter: the method is called with an event."""
    scanned_packages: str = ""
    """Where it looks for plug-ins unasked."""

    # Data.
    entities: str = ""
    columns: str = ""
    """On a getter: the entity is read and written through its properties."""
    property_holders: str = ""
    mappers: str = ""
    """On an interface whose methods are written for it, from their types' properties."""
    repositories: str = ""
    """A part of the name of each supertype that gives an interface its implementation."""
    reads_getters: str = ""
    """On a class: its generated methods call its getters."""
    generated_prefixes: str = ""
    generated_suffixes: str = ""
    """Patterns for what it adds to the name of a class that it implements."""
    type_tokens: str = ""
    """Patterns for the end of a class's name, whose anonymous subclass stands for a type."""

    # HTTP.
    route_prefixes: str = ""
    """They give a path, and no verb."""
    before_handlers: str = ""
    during_requests: str = ""
    graphql_handlers: str = ""
    graphql_calls: str = ""
    http_clients: str = ""
    """Patterns in a test's imports, for clients whose requests can be read."""
    request_calls: str = ""
    """Besides those that are named after a verb."""
    base_path_calls: str = ""
    browsers: str = ""
    """Patterns in a test's imports, for clients that may ask for any route."""

    # Mocks.
    mocking_calls: str = ""
    mock_fields: str = ""
    mock_beans: str = ""
    spies: str = ""
    """On a field: it gets a real instance, even of an abstract class."""
    real_mocks: str = ""
    """Calls and constants that make a mock run real methods."""

    # Tests.
    steps: str = ""
    """Patterns for the start of an import, in a file whose annotated methods are steps."""
    set_up_methods: str = ""
    set_up_annotations: str = ""
    """Besides those that start with `Before` or `After`."""
    runners: str = ""
    """On a class that may be run, though strew knows none of its methods as a case."""
    names_methods: str = ""
    """Their texts are the names of methods to call."""

    # Calls into it.
    binds: str = ""
    """Patterns in the names of classes that read and write the properties of what they get."""
    plain: str = ""
    """Patterns for the start of the names of classes that call only what an object overrides."""
    idle_calls: str = ""
    """They only compare or name the class that they are given."""
    fluent_starts: str = ""
    """Patterns for calls that start a chain which stays inside the library,"""
    fluent_ends: str = ""
    """unless it comes to one of these."""
    lookups: str = ""
    """Patterns for calls that find a member by its name."""
    readers: str = ""
    """Patterns for calls that read every getter."""
