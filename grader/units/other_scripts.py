"""Units as they are written in Cyrillic, Chinese and some European languages."""

from __future__ import annotations

import re

# Cleaning has already made the capitals С and К into their Latin twins.
_CYRILLIC = {
    "Вт": "W", "вт": "W", "ватт": "W", "Дж": "J", "дж": "J", "кал": "cal", "Па": "Pa", "Ом": "Ω",
    "мин": "min", "сек": "s", "час": "h", "сут": "day", "град": "deg", "рад": "rad", "мкм": "μm",
    "см": "cm", "°с": "°C", "к": "k", "м": "m", "М": "M", "Г": "G", "с": "s", "ч": "h", "г": "g",
    "л": "L", "В": "V", "А": "A", "Н": "N",
}  # fmt: skip
_CHINESE = {
    "瓦特": "W", "瓦": "W", "焦耳": "J", "焦": "J", "千克": "kg", "千": "k", "毫米": "mm",
    "厘米": "cm", "平方米": "m^2", "立方米": "m^3", "米": "m", "摄氏度": "°C", "度": "°",
    "开尔文": "K", "秒": "s", "分钟": "min", "小时": "h", "每": "/",
}  # fmt: skip
_SYMBOLS = _CYRILLIC | _CHINESE
_SYMBOL = re.compile("|".join(sorted(_SYMBOLS, key=len, reverse=True)))
_WORDS = [
    (re.compile(pattern, re.IGNORECASE), english)
    for pattern, english in [
        (r"vatios?\b", "watt"),
        (r"m[èé]tres?\b|metros?\b", "metre"),
        (r"\b(?:grad|grados?|graus?|degrés?)(?= [CFK])", "deg"),
        (r"\b(?:stunden?|std|heures?|horas?)\b", "h"),
        (r"\b(?:minuten|minutos?)\b", "min"),
        (r"\b(?:sekunden?|secondes?|segundos?)\b", "s"),
        (r" (?:pro|par|por) ", "/"),
    ]
]


def in_english(unit: str) -> str:
    if not unit.isascii():
        unit = _SYMBOL.sub(lambda found: _SYMBOLS[found[0]], unit)
    for pattern, english in _WORDS:
        unit = pattern.sub(english, unit)
    return unit
