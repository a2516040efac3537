"""Ask SCRAM, an independent solver of Open-PSA models."""

import subprocess
from xml.etree import ElementTree

from tests.helpers import program


def scram(*paths, hours=8760):
    """For each top gate, its probability to six digits and its number of cut sets."""
    command = [program("scram", package="SCRAM"), "--bdd", "--probability", "true", "--ccf", "true"]
    done = subprocess.run([*command, "--mission-time", str(hours), *paths], capture_output=True)
    assert not done.returncode, done.stderr.decode()
    return {
        result.get("name"): (float(result.get("probability")), int(result.get("products")))
        for result in ElementTree.fromstring(done.stdout).iter("sum-of-products")
    }
