"""Names of files that tell what they are."""

import re

#: The game saves a player or a level.dat under such a name first, and a crash leaves that behind.
TEMPORARY = re.compile(r"(?:^|/)(?:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}-?-?|level)[0-9]+\.dat$")
