"""Translation through the gettext catalogues in this folder.

Only a process that draws chooses a language. The others write English, which each client translates for itself.
"""

from dp.language.catalogue import Catalogue, best_language, load
from dp.language.system import system_languages

_current = Catalogue()


def use(language: str) -> None:
    """Sets this process's language. Empty means the system's."""
    global _current
    _current = load(best_language([language] if language else system_languages()))


def current() -> str:
    return _current.language


def tr(text: str, /, **values: object) -> str:
    """Translates interface text, and fills its `{fields}`. A name that the user chose goes in a field."""
    translation = _current.text(text)
    return translation.format(**values) if values else translation


def trn(one: str, many: str, count: int, /, **values: object) -> str:
    """Like `tr`, in the plural form for `count`, which also fills `{count}`."""
    forms = _current.plurals.get(one)
    return (forms[_current.plural_form(count)] if forms else one if count == 1 else many).format(count=count, **values)


def tr_message(message: str) -> str:
    """Translates a notice, a refusal or other English that another process has already filled in."""
    return _current.message(message)


def N_(text: str) -> str:
    """Marks English for the catalogues without translating it: a table's label, or an f-string for `tr_message`."""
    return text
