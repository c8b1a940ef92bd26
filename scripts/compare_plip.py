"""Compares the interactions of each file's main ligand with those that PLIP finds: `compare_plip.py FILE.pdb...`

It needs `plipcmd`, from the package plip of Debian or PyPI.
"""

import logging
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

import mnv

TAGS = {"hydrogen_bond": "hbond", "salt_bridge": "salt-bridge", "pi_stack": "stacking", "metal_complex": "metal"}


def plip_contacts(path: Path, ligand: tuple[str, str]) -> Iterator[tuple[str, str, str, str]]:
    """Kind, chain, residue and PLIP's distance. Waters, and the ligand's own atoms around its metal, are left out."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["plipcmd", "-f", str(path), "-x", "-q", "-o", folder], check=True, capture_output=True)
        report = ElementTree.parse(next(Path(folder).glob("*report.xml")))
    for site in report.iter("bindingsite"):
        members = [tuple((each.text or "").split(":")[1:]) for each in site.iter("member")]
        if not any(number == ligand[1] and ligand[0] in (chain, "") for chain, number in members):
            continue
        for tag, kind in TAGS.items():
            for each in site.iter(tag):
                is_own = (each.findtext("reschain"), each.findtext("resnr")) in members
                if not is_own and (each.findtext("location") or "protein").startswith("protein"):
                    distance = each.findtext("dist_d-a") or each.findtext("dist") or each.findtext("centdist") or ""
                    yield kind, each.findtext("reschain") or "", each.findtext("resnr") or "", distance


def main() -> None:
    logging.disable(logging.WARNING)
    total = Counter[str]()
    for path in map(Path, sys.argv[1:]):
        figure = mnv.Figure(path).site("ligand")
        ligand = figure.select(figure.get("site"))[0]
        own = {(each["kind"], each["chain"], each["residue"]) for each in figure.interactions}
        theirs: dict[tuple[str, str], dict[str, str]] = {}
        for kind, chain, residue, distance in plip_contacts(path, (ligand.chain, str(ligand.residue))):
            theirs.setdefault((chain, residue), {})[kind] = distance
        missed = {key: kinds for key, kinds in theirs.items() if not any((kind, *key) in own for kind in TAGS.values())}
        print(f"{path.stem} {figure.get('site')}: {len(theirs) - len(missed)} of {len(theirs)}")
        for key, kinds in missed.items():
            print(f"    misses {' '.join(key)} {kinds}; has {[each[0] for each in own if each[1:] == key]}")
        total.update(found=len(theirs) - len(missed), all=len(theirs))
    print(f"{total['found']} of {total['all']} residues")


if __name__ == "__main__":
    main()
