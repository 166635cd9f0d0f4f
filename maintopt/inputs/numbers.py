"""Numbers as people type them, with either decimal mark and any thousands separator."""

import re

# A whole number much longer than this fits no float, and Python may refuse to write it out.
MOST_BITS = 1000
_GROUP_SPACES = " '\u2019\u00a0\u2009\u202f_"
NUMBER = re.compile(
    rf"[-+]?(?:[0-9]{{1,3}}(?:[{_GROUP_SPACES}][0-9]{{3}}(?![0-9]))+[0-9.,]*|[.,]?[0-9][0-9.,]*)(?:[eE][-+]?[0-9]+)?"
)
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_RUN = re.compile(r"([0-9.]++(?:(?:,[0-9]++)++|(?:\s++[0-9.]++)++)) ?([A-Za-z]*)")
_DROP_SPACES = str.maketrans("", "", _GROUP_SPACES)


class Unreadable(ValueError):
    """A value cannot be used: why, and what would mend it."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(f"{message}. {remedy}")
        self.message, self.remedy = message, remedy

    @classmethod
    def of_entries(cls, errors: "list[tuple[str, Unreadable]]") -> "Unreadable":
        """Return one objection to a list, from what each faulty entry is called and its own."""
        named = [f"{entry}, which {error.message}" for entry, error in errors[:20]]
        more = [f"{len(errors) - 20:,} more at fault"] * (len(errors) > 20)
        remedies = dict.fromkeys(error.remedy for _, error in errors[:20])
        return cls(f"has {'; and '.join([*named, *more])}", " ".join(remedies))


def _forms(mark: str, group: str) -> re.Pattern[str]:
    # Groups of two are the Indian way: 12,34,567.
    whole = rf"[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{2}})*(?:[{group}][0-9]{{3}})+|[0-9]*"
    return re.compile(rf"[-+]?(?:{whole})(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?")


def _evidence(mark: str, group: str) -> re.Pattern[str]:
    fraction = rf"[{mark}](?:[0-9]{{1,2}}|[0-9]{{4,}})(?![0-9.,])"
    whole = rf"[{mark}](?:(?<=[0-9]{{4}}.)|(?<=[{group}{_GROUP_SPACES}][0-9]{{3}}.)|(?<=(?<![0-9])0.))[0-9]"
    return re.compile(rf"{fraction}|{whole}|[{group}][0-9]{{3}}[{group}][0-9]{{3}}")


_OTHER = {".": ",", ",": "."}
_FORMS = {mark: _forms(mark, group) for mark, group in _OTHER.items()}
_EVIDENCE = {mark: _evidence(mark, group) for mark, group in _OTHER.items()}


def marks_shown(text: str) -> set[str]:
    """Return the decimal marks that some number in this text can only be read with."""
    return {mark for mark, pattern in _EVIDENCE.items() if pattern.search(text)}


def parse_number(text: str, mark: str | None) -> float:
    """Read a match of ``NUMBER``. ``mark`` is the decimal mark, which only ``1,234`` and its like need."""
    bare = text.translate(_DROP_SPACES)
    if _AMBIGUOUS.fullmatch(text):
        if mark is None:
            digits = text.replace(",", "").replace(".", "")
            remedy = "Write it with no thousands separator, or not with three decimals."
            remedy += " A table may give its 'decimal' mark instead."
            raise Unreadable(f"could be {digits} or {text.replace(',', '.')}", remedy)
        marks = [mark]
    else:
        marks = [each for each, form in _FORMS.items() if form.fullmatch(bare)]
        # In "1 234,567" the space has already shown which separator groups the digits.
        marks.sort(key=lambda each: each not in bare or bare.count(each) > 1)
    if not marks:
        raise Unreadable("is not a number", "Write one such as 1200 or 2.5.")
    return float(bare.replace(_OTHER[marks[0]], "").replace(marks[0], "."))


def split_numbers(text: str, mark: str | None) -> list[str]:
    """Return the entries of a list in one cell. Bare commas and spaces separate only beyond doubt."""
    if len(entries := re.split(r"[;|\n]|,\s", text)) > 1 or not (run := _RUN.fullmatch(text)):
        return entries
    digits, unit = run.groups()
    first, *rest = groups = re.split(r",|\s+", digits)
    is_decimal = "," in digits and len(groups) == 2
    if is_decimal and (first == "0" or "." in first or (mark == "," and len(rest[0]) < 3)):
        return entries
    # No entry has a leading 0, and 1,460 is far likelier to be one interval than two.
    if any(re.match("0[0-9]", each) for each in rest) or re.fullmatch(r"[1-9][,\s][0-9]{3}", digits):
        return entries
    is_grouped = re.fullmatch(r"[0-9]{1,3}([,\s][0-9]{3})+(\.[0-9]+)?", digits)
    sizes = [len(each.partition(".")[0]) for each in groups]
    if is_decimal or is_grouped or sizes not in (sorted(sizes), sorted(sizes, reverse=True)):
        remedy = "Put semicolons between the entries. In one number, use a point and no thousands separator."
        raise Unreadable("could be one number or several", remedy)
    return [*groups[:-1], groups[-1] + unit]
