"""The words and signs of scale and currency around a figure, as in `¥1.5bn` or `1億5000万円`. All are in lower case."""

import re
from typing import NamedTuple

_WORDS = {
    10**3: "k thousand thousands thsd 千",
    10**4: "万",
    10**5: "lakh lakhs 十万",
    10**6: "m mm mn mil mln mio million millions 百万",
    10**7: "crore crores 千万",
    10**8: "億",
    10**9: "b bn bil bln mrd billion billions 十億",
    10**10: "百億",
    10**11: "千億",
    10**12: "t tn trn trillion trillions 兆",
}
SCALES = {word: scale for scale, words in _WORDS.items() for word in words.split()}

_CODES = "aud brl cad chf cny czk dkk eur gbp hkd huf idr inr jpy krw mxn nok nzd pln rub sek sgd thb try twd usd zar"
# Shift-JIS has the yen sign where ASCII has the backslash.
_SIGNS = {
    "jpy": "¥ \\ 円 yen",
    "usd": "$ us$ dollar dollars ドル 米ドル",
    "eur": "€ euro euros ユーロ",
    "gbp": "£ pounds sterling",
    "inr": "₹",
    "krw": "₩",
}
CURRENCIES = {code: code for code in _CODES.split()}
CURRENCIES |= {sign: code for code, signs in _SIGNS.items() for sign in signs.split()}

SCALE = "|".join(sorted(SCALES, key=len, reverse=True))
CURRENCY = "|".join(map(re.escape, sorted(CURRENCIES, key=len, reverse=True)))
_DIGITS = r"[0-9.,](?:[0-9.,'’ ]*[0-9])?"
_AMOUNT = re.compile(
    rf"(?P<sign>[^\w\s.,]??) ?(?P<before>{CURRENCY})? ?(?P<inner>[-−▲△]?)"
    rf"(?P<terms>(?:{_DIGITS} ?(?:{SCALE})?)(?:(?<=[千万億兆]){_DIGITS}(?:{SCALE})?){{0,3}}) ?(?P<after>{CURRENCY})?"
)
_TERM = re.compile(rf"({_DIGITS}) ?({SCALE})?")


class Amount(NamedTuple):
    sign: str
    terms: list[tuple[str, int]]  # digits, each with what they count in, to be added up
    currency: str | None


def split_amount(text: str) -> Amount | None:
    """The parts of an amount; None if the text is not one, or is only a figure."""
    parts = _AMOUNT.fullmatch(text) if len(text) <= 40 else None
    if not parts or (parts["sign"] and parts["inner"]):
        return None
    terms = [(digits, SCALES.get(word, 1)) for digits, word in _TERM.findall(parts["terms"])]
    scales = [scale for _, scale in terms]
    # In `1千500万` the thousand is itself of ten thousands, which a plain sum would miss.
    if scales != sorted(set(scales), reverse=True):
        return None
    currency = CURRENCIES.get(parts["before"] or parts["after"])
    if currency is None and scales == [1]:
        return None
    return Amount(parts["sign"] or parts["inner"], terms, currency)
