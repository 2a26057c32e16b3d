"""xencs cache"""

import json
from typing import Annotated

from xencs.cli import output
from xencs.take.stems.cache import Cache


def cache(
    clear: Annotated[bool, output.setting("--clear", "", "empty it")] = False,
    as_json: output.Json = False,
) -> None:
    """Say where the cache of stems is and how full, or empty it.

    XDG_CACHE_HOME moves it, and XENCS_CACHE_LIMIT sets its size.

    Examples:
      xencs cache
      xencs cache --clear
    """
    stems = Cache()
    if clear:
        stems.clear()
    count, size = stems.usage()
    facts = {"folder": str(stems.folder), "stems": count}
    if as_json:
        print(json.dumps(facts | {"bytes": size, "limit": stems.limit}))
    else:
        output.print_facts(facts | {"size": f"{size / 1e6:,.0f} of {stems.limit / 1e6:,.0f} MB"})
