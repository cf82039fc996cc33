"""Groups and permissions, in the user's language."""

from typing import Any

from dp.language import N_, tr

FIRST_GROUPS = (N_("viewers"), N_("operators"), N_("editors"), N_("administrators"))
PERMISSIONS = {"view": N_("view"), "operate": N_("operate"), "edit": N_("edit"), "administer": N_("administer")}


def group_label(name: str) -> str:
    return tr(name) if name in FIRST_GROUPS else name


def permissions_of(group: dict[str, Any]) -> str:
    return ", ".join(tr(PERMISSIONS[permission]) for permission in group["permissions"])
